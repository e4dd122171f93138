from django.apps import AppConfig
from django.db.models.signals import post_migrate


class FactoryConfig(AppConfig):
    name = "factory"

    def ready(self) -> None:
        from factory import celery, groups, logs
        from orders import signals

        celery.app.set_default()
        post_migrate.connect(groups.ensure_groups)
        signals.event_recorded.connect(logs.log_event)
