from typing import Any

from django.core.management.base import BaseCommand

from devices.factory_file import export_factory


class Command(BaseCommand):
    help = "Print the cells, products and stock as YAML, without users, orders or secrets."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(export_factory())
