from orders.admin import catalogue, incoming, order, sheets, stock, tokens, webhooks

__all__ = ["catalogue", "incoming", "order", "sheets", "stock", "tokens", "webhooks"]
