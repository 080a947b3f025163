"""Rules for whole forms, for corpora that say a few forms in many ways."""
