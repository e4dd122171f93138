"""States packed into integers, and the exact methods for explicit MDPs."""
