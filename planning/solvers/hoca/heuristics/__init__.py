"""Quick policies for problems that are too large to solve exactly."""
