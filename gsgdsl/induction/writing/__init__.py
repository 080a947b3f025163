"""The one way to write a grammar: build its statements, and give them to the printer."""
