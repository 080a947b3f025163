"""Commands that train and score models, and choose what to label."""
