"""The REST routes of the catalogue, orders, stock and events, and what all routes share."""
