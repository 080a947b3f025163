"""A sentence as a turn: it may edit the form so far, correct itself, or give several commands."""
