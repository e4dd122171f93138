from typing import Any

import uvicorn
from django.core.management.base import BaseCommand, CommandParser

from factory import arguments


class Command(BaseCommand):
    help = "Serve the pages, the REST routes and the WebSockets."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=arguments.port, default=8000)

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        uvicorn.run(
            "factory.asgi:application",
            host=host,
            port=port,
            lifespan="off",
            log_config=None,
            ws_max_size=4096,  # clients only listen
            timeout_graceful_shutdown=2,
        )
