"""Whether a step has room, and whether what it leaves behind stands."""
