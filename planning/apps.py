from django.apps import AppConfig


class PlanningConfig(AppConfig):
    name = "planning"
    verbose_name = "Cells and plans"

    def ready(self) -> None:
        from orders import signals
        from planning import tasks

        signals.order_ready.connect(tasks.on_order_ready)
