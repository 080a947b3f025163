"""From a sentence to an answer. `parser.py` lists the steps."""
