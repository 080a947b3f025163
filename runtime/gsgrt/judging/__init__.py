"""The last stage: the probability that the best form is right."""
