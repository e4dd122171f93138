"""A task-level simulation of a cell, with its own world apart from what the executor believes."""
