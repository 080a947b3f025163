"""A compiled grammar, its parameters, and the calls into its C engine."""
