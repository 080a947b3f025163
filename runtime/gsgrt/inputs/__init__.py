"""Reads what people give: sentences, tables, corpora and dependency trees."""
