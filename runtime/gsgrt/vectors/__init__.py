"""Pretrained word knowledge. Only `source.py` may be imported by a model that has none."""
