"""Shares an order of moves among robots, as steps with dependencies."""
