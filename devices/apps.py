from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class DevicesConfig(AppConfig):
    name = "devices"
    verbose_name = _("Devices and commands")

    def ready(self) -> None:
        from devices.forecast.rescheduling import on_event
        from orders import signals

        signals.event_recorded.connect(on_event)
