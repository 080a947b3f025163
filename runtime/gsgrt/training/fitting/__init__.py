"""Fits the ranker and the judge, on pairs that a quick model has not seen."""
