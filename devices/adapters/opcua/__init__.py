"""Stations with an OPC UA server."""
