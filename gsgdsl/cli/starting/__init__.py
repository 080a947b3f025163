"""Commands for a first look, a new project and a public corpus."""
