"""Dates, measures and addresses: a grammar's `value` rules find them, and functions compute them."""
