from django.apps import AppConfig

from frontend.live import publishing
from orders import signals


class FrontendConfig(AppConfig):
    name = "frontend"

    def ready(self) -> None:
        signals.event_recorded.connect(publishing.on_event_recorded)
