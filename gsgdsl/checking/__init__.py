"""What `gsgc test` runs: laws, trials and the examples beside rules."""
