from django.apps import AppConfig


class OrdersConfig(AppConfig):
    name = "orders"
    verbose_name = "Catalogue, stock and orders"

    def ready(self) -> None:
        from orders import placing, signals

        signals.stock_freed.connect(placing.on_stock_freed)
