"""From the text of a grammar to its checked cases and rules."""
