"""Plans for cells whose robots work in teams, with `planning.solvers.teams`."""
