"""A project's folder: training it, scoring it, and changing its pairs. `watching.py` leads."""
