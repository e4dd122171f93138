from orders.admin import catalogue, order, stock

__all__ = ["catalogue", "order", "stock"]
