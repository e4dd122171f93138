import os
import socket
import warnings
from typing import Any

from celery.exceptions import SecurityWarning
from django.core.management.base import BaseCommand, CommandParser

from factory import arguments
from factory.celery import app

NICENESS = 5  # on a busy machine, taking orders and commanding devices go first


class Command(BaseCommand):
    help = "Plan orders, as a Celery worker."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--concurrency", type=arguments.count, default=2, help="the most plans at once"
        )

    def handle(self, *args: Any, concurrency: int, **options: Any) -> None:
        os.nice(NICENESS)
        os.environ["CELERY_SKIP_CHECKS"] = "1"
        # Celery shrinks its pool only after this many quiet seconds, and a sweep comes every five.
        os.environ["AUTOSCALE_KEEPALIVE"] = "3"
        # Running as root is Celery's worry because of pickle, and this worker takes only JSON.
        warnings.simplefilter("ignore", SecurityWarning)
        worker = app.Worker(
            autoscale=(concurrency, 1),  # an idle process would hold 100 MB for nothing
            hostname=f"lotone-{os.getpid()}@{socket.gethostname()}",
            quiet=True,
            # Workers share nothing but the database, and these cost a second at each start.
            without_gossip=True,
            without_mingle=True,
            without_heartbeat=True,
        )
        worker.start()
