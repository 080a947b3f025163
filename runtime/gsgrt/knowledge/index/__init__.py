"""Beliefs, types and names as sorted arrays, which open at once however many there are."""
