"""Ranks the best parses of the generative model again, by a log-linear model."""
