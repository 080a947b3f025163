"""From a grammar's files to a list of parsed statements."""
