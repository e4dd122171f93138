from django.apps import AppConfig


class DevicesConfig(AppConfig):
    name = "devices"
    verbose_name = "Devices and commands"

    def ready(self) -> None:
        from devices import calendar_admin  # noqa: F401
        from devices.forecast import admin  # noqa: F401 (it registers itself)
        from devices.forecast.rescheduling import on_event
        from orders import signals

        signals.event_recorded.connect(on_event)
