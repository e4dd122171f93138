import signal
from contextlib import suppress
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from devices.forecast.what_if import minding


class Command(BaseCommand):
    help = "See a what-if through. A worker starts this for each question that it has claimed."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("id", type=int)

    def handle(self, *args: Any, **options: Any) -> None:
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it can say so
        with suppress(KeyboardInterrupt):
            minding.mind(options["id"])
