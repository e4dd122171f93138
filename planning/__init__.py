"""How an order will be made."""
