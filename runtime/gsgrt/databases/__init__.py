"""Reads a database: its schema, its values, and the rows that a form asks for."""
