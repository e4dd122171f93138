from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from devices.factory_file import import_factory
from planning.solvers import documents


class Command(BaseCommand):
    help = "Store and publish all that a factory file holds or, after an error, nothing."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="as export_factory prints it")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            published = import_factory(documents.read_bytes(file), str(file))
        except documents.InputError as error:
            raise CommandError(str(error), returncode=2) from None
        for revision in published:
            self.stdout.write(f"Published {revision}.")
        if not published:
            self.stdout.write("Imported. No cell or product needed a new revision.")
