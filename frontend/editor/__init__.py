"""The engineer's part of the admin: cells and products, from draft to revision."""
