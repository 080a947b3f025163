"""Finds the best forms and derivations of a sentence under the generative model."""
