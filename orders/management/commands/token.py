from argparse import ArgumentTypeError
from datetime import datetime, timedelta
from typing import Any

from django.contrib.auth.models import User
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError
from django.utils import timezone

from orders.models import ApiToken, Scope


class Command(BaseCommand):
    help = "Print a new API token for a user, and nothing else. Or list or revoke their tokens."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user")
        parser.add_argument(
            "--scope",
            action="append",
            default=[],
            choices=Scope.values,
            help="narrow the token to this; may be repeated",
        )
        parser.add_argument("--name", default="", help="what the token is for")
        parser.add_argument("--days", type=_in_days, help="let it expire after so many days")
        instead = parser.add_mutually_exclusive_group()
        instead.add_argument("--list", action="store_true", help="show the user's valid tokens")
        instead.add_argument("--revoke", type=int, metavar="ID", help="one that --list shows")

    def handle(self, *args: Any, user: str, **options: Any) -> None:
        holder = _active_user(user)
        tokens = ApiToken.objects.valid().filter(user=holder)
        if options["list"]:
            for token in tokens:
                scopes = " ".join(token.scopes) or "all rights"
                self.stdout.write(f"{token.pk}\t{token.beginning}...\t{scopes}\t{token.name}")
        elif options["revoke"] is None:
            name = options["name"][:100]
            self.stdout.write(ApiToken.issue(holder, options["scope"], name, options["days"]))
        elif not tokens.filter(pk=options["revoke"]).revoke():
            raise CommandError(f"{user} has no valid token {options['revoke']}.", returncode=2)


def _active_user(name: str) -> User:
    try:
        user = User.objects.filter(username=name, is_active=True).first()
    except DatabaseError as error:
        message = f"The database is not ready ({error}). Run `up` once first."
        raise CommandError(message, returncode=2) from None
    if not user:
        raise CommandError(f"There is no active user named {name!r}.", returncode=2)
    return user


def _in_days(text: str) -> datetime:
    if not (text.isdecimal() and 0 < int(text) <= 36_500):
        raise ArgumentTypeError("should be from 1 to 36500")
    return timezone.now() + timedelta(days=int(text))
