"""Simulates the workspaces of a teams cell. It shares no rule and no geometry with the planner."""
