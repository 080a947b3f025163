"""What is known of a database: its kinds of columns, its keys, and the ways between tables."""
