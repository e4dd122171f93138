from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from factory.upkeep import diagnosis


class Command(BaseCommand):
    help = "Find out what is wrong with the set-up. Run it with the site's own environment."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--only", action="append", choices=diagnosis.CHECKS, default=[])

    def handle(self, *args: Any, only: list[str], **options: Any) -> None:
        faults = 0
        for subject, fault in diagnosis.examine(only):
            faults += bool(fault)
            self.stdout.write(f"{'FAULT' if fault else 'ok':<6} {subject:<9} {fault}".rstrip())
        if faults:
            raise CommandError("Mend the first fault, and run this again.")
