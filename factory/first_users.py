"""The users that a new database gets. Their generated passwords are kept in the data folder."""

import json
import secrets
from collections.abc import Iterable

from django.contrib.auth.models import Group, User

from factory import places
from orders.roles import Role

SUPERUSER = "admin"
NOTE = "first-users.json"


def create(names: Iterable[str]) -> None:
    """A user for each role's name, with only that role; or the superuser."""
    noted = {}
    for name in map(str, names):
        password = secrets.token_hex(8)
        user = User.objects.create_user(
            name,
            email="customer@example.com" if name == Role.CUSTOMER else "",
            password=password,
            is_staff=name in (SUPERUSER, Role.ENGINEER),
            is_superuser=name == SUPERUSER,
        )
        user.groups.set(Group.objects.filter(name=name))
        noted[name] = {"password": password, "hash": user.password}
    note = places.data_folder() / NOTE
    note.touch(mode=0o600)
    note.write_text(json.dumps({"version": 1, "users": noted}, indent=2))


def passwords() -> dict[str, str]:
    """Those that nobody has changed since."""
    note = places.data_folder() / NOTE
    noted = json.loads(note.read_text())["users"] if note.exists() else {}
    return {
        name: entry["password"]
        for name, entry in noted.items()
        if User.objects.filter(username=name, password=entry["hash"], is_active=True).exists()
    }
