"""The executor: it acts out each job's plan as commands, and records what the devices report."""
