import shlex
from argparse import ArgumentTypeError
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import OperationalError, ProgrammingError

from orders.imports import running
from orders.imports.base import Report
from orders.models import SheetImport
from orders.sheets.columns import NONE
from planning.solvers import documents

MAX_SHOWN = 200


class Command(BaseCommand):
    help = "Import items, stock or orders from a CSV or XLSX file: all of it, or nothing."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=SheetImport.Kind.values)
        parser.add_argument("file")
        parser.add_argument("--dry-run", action="store_true", help="show each row, store nothing")
        parser.add_argument(
            "--answer",
            action="append",
            default=[],
            type=_pair,
            metavar="KEY=VALUE",
            help="such as dates=day-first or column.quantity=Menge; may be repeated",
        )

    def handle(self, *args: Any, kind: str, file: str, dry_run: bool, **options: Any) -> None:
        name = SheetImport.clean_name(Path(file).name)
        try:
            upload = SheetImport(kind=kind, name=name, data=documents.read_bytes(file), by="import")
            report = (running.dry_run if dry_run else running.run)(upload, dict(options["answer"]))
        except documents.InputError as error:
            raise CommandError(error, returncode=2) from None
        except (OperationalError, ProgrammingError) as error:
            message = f"The database is not ready ({error}). Run `up` once first."
            raise CommandError(message, returncode=2) from None
        for line in [*_reading(report), *report.notes]:
            self._say(line)
        if not report.is_ready:
            problems = "\n".join(_problems(report, name))
            raise CommandError(f"Nothing was imported.\n{problems}", returncode=2)
        for change in report.changes if dry_run else ():
            self._say(f"row {change.row}: {change.outcome}: {change.text}")
        self._say(f"{'Dry run, so nothing is stored' if dry_run else 'Imported'}. {report.summary}")

    def _say(self, line: str) -> None:
        """A file's text must not steer the terminal, nor fail on one that is not UTF-8."""
        encoding = getattr(self.stdout, "encoding", None) or "utf-8"
        self.stdout.write(_printable(line).encode(encoding, "backslashreplace").decode(encoding))


def _pair(text: str) -> tuple[str, str]:
    key, _, value = text.rpartition("=")
    if not (key and value):
        raise ArgumentTypeError("should be KEY=VALUE")
    return key, value


def _reading(report: Report) -> Iterator[str]:
    """How the file was read, in the terms in which `--answer` would change that."""
    for key, (question, answer) in list(report.settled.items())[:MAX_SHOWN]:
        if not key.startswith("column."):
            yield f"{key}={answer}: {question.text} {question.choices[answer]}"
        elif answer != NONE:
            yield f"{key}={question.choices[answer]}"


def _problems(report: Report, name: str) -> Iterator[str]:
    lines = [report.refusal] if report.refusal else []
    lines += [f"{name}, {fault}" for fault in report.faults[:MAX_SHOWN]]
    if more := len(report.faults[MAX_SHOWN:]):
        lines.append(f"{more} more rows have faults.")
    for key, question in list(report.questions.items())[:MAX_SHOWN]:
        lines.append(f"{name}: {question.text}")
        for choice, label in question.choices.items():
            meaning = "" if label == choice else f"  ({label})"
            lines.append(f"  --answer {shlex.quote(f'{key}={choice}')}{meaning}")
    return map(_printable, lines)


def _printable(text: str) -> str:
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
