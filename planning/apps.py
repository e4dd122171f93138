from importlib import import_module

from django.apps import AppConfig


class PlanningConfig(AppConfig):
    name = "planning"
    verbose_name = "Cells and plans"

    def import_models(self) -> None:
        super().import_models()
        import_module("planning.motion.models")

    def ready(self) -> None:
        from orders import signals
        from planning import tasks
        from planning.motion import areas

        signals.order_ready.connect(tasks.on_order_ready)
        signals.revision_checked.connect(areas.check_revision)
        import_module("planning.motion.admin")
