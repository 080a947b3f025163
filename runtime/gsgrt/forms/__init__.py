"""Logical forms as terms, and the notations in which corpora write them."""
