"""Learns a model's parameters from pairs. `chains.py` runs the sampler."""
