"""From a checked grammar to tables and C."""
