"""Clock times, dates and durations, as people type them and in ISO 8601."""
