from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import OperationalError

from factory.upkeep import backups


class Command(BaseCommand):
    help = "Save all data to a new file. Lotone may be running."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            backups.back_up(file)
        except OSError as error:
            raise CommandError(f"{file} cannot be written: {error.strerror}.") from None
        except OperationalError as error:
            raise CommandError(f"The database cannot be opened: {error}") from None
        self.stdout.write(f"Saved {file}. It holds secrets, so keep it as safe as the site.")
