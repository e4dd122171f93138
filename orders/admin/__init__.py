from orders.admin import catalogue, incoming, order, stock, tokens, webhooks

__all__ = ["catalogue", "incoming", "order", "stock", "tokens", "webhooks"]
