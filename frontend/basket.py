"""The lines that a buyer has gathered for one order. They last as long as the session."""

import hashlib
import json
from dataclasses import asdict, replace

from django.contrib.sessions.backends.base import SessionBase
from django.utils.translation import gettext as _

from orders.errors import Refusal
from orders.lines import MAX_LINES, MAX_UNITS, Line

KEY = "basket-v1"


class Basket:
    def __init__(self, session: SessionBase) -> None:
        self._session = session
        self.lines = {_key(Line(**entry)): Line(**entry) for entry in session.get(KEY, [])}

    def add(self, *added: Line, instead_of: str = "") -> None:
        """All or none. Like units share a line."""
        lines = {key: each for key, each in self.lines.items() if key != instead_of}
        for line in added:
            earlier = lines[key].quantity if (key := _key(line)) in lines else 0
            lines[key] = replace(line, quantity=earlier + line.quantity)
        if len(lines) > MAX_LINES or sum(each.quantity for each in lines.values()) > MAX_UNITS:
            text = _("A basket holds at most %(lines)d lines and %(units)s units.")
            raise Refusal(text % {"lines": MAX_LINES, "units": f"{MAX_UNITS:,}"})
        self._keep(lines)

    def remove(self, key: str) -> None:
        self._keep({other: line for other, line in self.lines.items() if other != key})

    def empty(self) -> None:
        self._keep({})

    def _keep(self, lines: dict[str, Line]) -> None:
        self.lines = lines
        self._session[KEY] = [asdict(line) for line in lines.values()]


def _key(line: Line) -> str:
    """Unlike a position, it still means the same line after a change in another tab."""
    unit = json.dumps([line.product, line.options], sort_keys=True)
    return hashlib.sha256(unit.encode()).hexdigest()[:12]
