"""Learns rules from pairs, and writes them as a grammar. `inducing.py` lists the steps."""
