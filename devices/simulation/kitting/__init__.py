"""A task-level simulation of a kitting cell, and the trials of ARIAC 2019 that run on it."""
