"""Lotone's own component protocol. `devices.component` is the other end."""
