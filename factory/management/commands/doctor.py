from typing import Any

from django.core.management.base import BaseCommand, CommandError

from factory.upkeep import diagnosis


class Command(BaseCommand):
    help = "Find out what is wrong with the set-up. Run it with the site's own environment."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        faults = 0
        for subject, fault in diagnosis.examine():
            faults += bool(fault)
            self.stdout.write(f"{'FAULT' if fault else 'ok':<6} {subject:<12} {fault}".rstrip())
        if faults:
            raise CommandError("Mend the first fault, and run this again.")
