"""From the words of a question to its pieces, by the lexicon and the rules."""
