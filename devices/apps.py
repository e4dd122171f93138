from django.apps import AppConfig


class DevicesConfig(AppConfig):
    name = "devices"
    verbose_name = "Devices and commands"

    def ready(self) -> None:
        from devices.forecast.rescheduling import on_event
        from orders import signals

        signals.event_recorded.connect(on_event)
