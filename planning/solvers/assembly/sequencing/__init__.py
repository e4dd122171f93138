"""Finds the order in which bricks go in."""
