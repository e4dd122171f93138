import signal
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from devices.execution.process import ExecutorProcess
from factory import arguments


class Command(BaseCommand):
    help = "Drive the cells. Run as many as you like: each cell has one at a time."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--speed", type=arguments.speed, default=1, help="simulated seconds to a real second"
        )

    def handle(self, *args: Any, speed: float, **options: Any) -> None:
        process = ExecutorProcess(speed)
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, lambda *_: process.stopping.set())
        process.run()
