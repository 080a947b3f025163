"""In a worker: forms as intents and slots, so that a person can label without typing one."""
