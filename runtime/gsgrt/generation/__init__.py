"""Sentences from forms, and forms from the prior."""
