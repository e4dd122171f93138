from typing import Any

from django.contrib.auth.models import User
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError

from orders.models import ApiToken


class Command(BaseCommand):
    help = "Print a new API token for a user, and nothing else."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user")

    def handle(self, *args: Any, user: str, **options: Any) -> None:
        try:
            holder = User.objects.filter(username=user, is_active=True).first()
        except DatabaseError as error:
            message = f"The database is not ready ({error}). Run `up` once first."
            raise CommandError(message, returncode=2) from None
        if not holder:
            raise CommandError(f"There is no active user named {user!r}.", returncode=2)
        self.stdout.write(ApiToken.issue(holder))
