"""What editors and highlighters use: the language server, and a lexer for Pygments."""
