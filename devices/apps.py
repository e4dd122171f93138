from django.apps import AppConfig


class DevicesConfig(AppConfig):
    name = "devices"
    verbose_name = "Devices and commands"

    def ready(self) -> None:
        from devices.forecast import admin  # noqa: F401 (it registers itself)
