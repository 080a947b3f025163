"""Queries that have paths in place of joins, and how they are read from SQL and written."""
