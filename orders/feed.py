"""Reads the events of all cells from a cursor, with none skipped and none repeated.

Row ids would not do: on PostgreSQL a lower id can commit after a higher one. A cell's events are
numbered under its lock, so within a cell they commit in order. A cursor holds one number a cell.
"""

import base64
import json
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from orders.errors import Refusal
from orders.models import CellFeed, Event

Cursor = dict[str, int]  # for each cell, the number of the last event that was read

VERSION = 1


class Stretch(NamedTuple):
    events: list[Event]
    cursor: Cursor
    has_more: bool


def now() -> Cursor:
    return dict(CellFeed.objects.filter(last_seq__gt=0).values_list("cell", "last_seq"))


def without_copies() -> QuerySet[Event]:
    """An order that spans cells has its events in each. One of each is enough."""
    return Event.objects.exclude(order__isnull=False, order_seq=None)


def read(wanted: QuerySet[Event], cursor: Cursor, limit: int) -> Stretch:
    """The oldest of the wanted events after the cursor, at one query for each cell with news."""
    ends = {cell: end for cell, end in now().items() if end > cursor.get(cell, 0)}
    found: list[Event] = []
    for cell, end in ends.items():
        news = wanted.filter(cell=cell, cell_seq__gt=cursor.get(cell, 0), cell_seq__lte=end)
        found += news.order_by("cell_seq")[: limit + 1]
    found.sort(key=lambda event: event.pk)
    # A cell with events left over goes on just before the first of them.
    left_over = {event.cell: event.cell_seq - 1 for event in reversed(found[limit:])}
    return Stretch(found[:limit], cursor | ends | left_over, bool(left_over))


def encode(cursor: Cursor) -> str:
    text = json.dumps([VERSION, cursor], separators=(",", ":"), sort_keys=True)
    return base64.urlsafe_b64encode(text.encode()).decode().rstrip("=")


def decode(text: str) -> Cursor:
    try:
        version, cursor = json.loads(base64.urlsafe_b64decode(text + "=="))
        if version == VERSION and all(type(n) is int and n >= 0 for n in cursor.values()):
            return dict(cursor)
    except (ValueError, TypeError, AttributeError, RecursionError):
        pass
    raise Refusal(_("This is not a cursor that the feed has given."), "cursor")
