"""From the pieces of a question to a query. Nothing here knows a word."""
