"""Learns from the best derivation of each pair: span scores, with any vectors, and wording."""
