"""The third stage: one log-linear model, over the features that providers give each form."""
