"""Holds answers against the true forms."""
