"""What the commands share: options, the terminal and clusters."""
