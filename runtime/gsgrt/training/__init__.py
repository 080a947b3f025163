"""Learns a model from pairs. `pipeline.py` lists the steps."""
