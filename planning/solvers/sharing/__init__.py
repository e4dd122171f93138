"""Sharing lanes and places without deadlock."""
