"""Answers questions about a database by a grammar such as `sql`. `parser.py` has the steps."""
