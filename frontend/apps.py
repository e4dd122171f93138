from django.apps import AppConfig

from orders import signals


class FrontendConfig(AppConfig):
    name = "frontend"

    def ready(self) -> None:
        from frontend.live import publishing

        signals.event_recorded.connect(publishing.on_event_recorded)
