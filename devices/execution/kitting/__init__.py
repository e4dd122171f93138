"""Runs the methods of `planning.solvers.kitting` for real jobs, with durable commands."""
