from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from factory.upkeep import backups


class Command(BaseCommand):
    help = "Put a backup in place of the database, and migrate it. Stop Lotone first."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--replace", action="store_true", help="even if it holds data")

    def handle(self, *args: Any, file: Path, replace: bool, **options: Any) -> None:
        try:
            notes = backups.restore(file, replace)
        except OSError as error:
            raise CommandError(f"{file} cannot be restored: {error.strerror}.") from None
        self.stdout.write("\n".join(notes))
