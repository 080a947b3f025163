"""Runs the passes and the C compiler, and caches what they build."""
