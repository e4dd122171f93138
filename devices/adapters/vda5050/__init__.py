"""Vehicles that speak VDA 5050 2.0 or 2.1, and their floor maps in LIF."""
