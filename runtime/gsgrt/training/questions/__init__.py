"""Teaches a grammar such as `sql` a database, and its pairs. `learning.py` has the steps."""
