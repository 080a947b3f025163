"""Errors, limits, files and workers: what needs nothing else of ours."""
