"""Dates, measures and addresses: `value` rules find them, and functions compute them."""
