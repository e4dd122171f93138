"""The REST routes of the catalogue, designs, orders and stock, and what all routes share."""
