"""Commands that check, format and write grammars."""
