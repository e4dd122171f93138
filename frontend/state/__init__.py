"""Reads how things stand, for pages and sockets alike. Nothing here writes."""
