"""The admin pages on which an engineer puts real devices to work."""
