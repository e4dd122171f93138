"""The files that hold brick models."""
