"""The operators' figures: `counting` reads the history into tallies, and `periods` adds them up."""
