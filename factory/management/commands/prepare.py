from typing import Any

from django.contrib.auth.models import User
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import OperationalError, transaction

from factory import first_users
from factory.demo import load_demo
from orders.roles import Role


class Command(BaseCommand):
    help = "Migrate, fill a new database, and print the passwords that Lotone generated."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--empty", action="store_true", help="one superuser, and no demo")

    def handle(self, *args: Any, empty: bool, **options: Any) -> None:
        try:
            call_command("migrate", verbosity=0, skip_checks=True)
        except OperationalError as error:
            raise CommandError(f"The database cannot be opened: {error}") from None
        if not User.objects.exists():
            with transaction.atomic():
                if not empty:
                    load_demo()
                first_users.create([first_users.SUPERUSER] if empty else list(Role))
        for name, password in first_users.passwords().items():
            self.stdout.write(f"{name} {password}")
