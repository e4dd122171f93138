"""Carries out the global plans of `planning.solvers.teams` for real jobs, with durable commands."""
