"""Learns the counts of the generative model. `chains.py` runs the sampler."""
