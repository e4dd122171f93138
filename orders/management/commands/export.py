from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError

from orders.imports.exports import EXPORTS
from orders.models import SheetImport
from orders.sheets import writing


class Command(BaseCommand):
    help = "Write all items, stock or orders to a CSV or XLSX file."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=SheetImport.Kind.values)
        parser.add_argument("file", type=Path, help="ending in .csv or .xlsx")

    def handle(self, *args: Any, kind: str, file: Path, **options: Any) -> None:
        if (file_format := file.suffix.lower()[1:]) not in writing.FORMATS:
            raise CommandError(f"{file}: should end in .csv or .xlsx", returncode=2)
        header, rows = EXPORTS[kind]
        try:
            file.write_bytes(writing.write(file_format, header, rows()))
        except OSError as error:
            message = f"{file}: cannot be written ({error.strerror})"
            raise CommandError(message, returncode=2) from None
        except DatabaseError as error:
            message = f"The database is not ready ({error}). Run `up` once first."
            raise CommandError(message, returncode=2) from None
