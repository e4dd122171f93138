"""The open alarms of a cell."""

from dataclasses import dataclass

from django.db.models import Q, QuerySet

from devices.models import Alarm
from planning.models import Cell

ROWS = 20


@dataclass(frozen=True)
class Needs:
    listed: list[Alarm]
    count: int

    @property
    def unlisted(self) -> int:
        return self.count - len(self.listed)


def open_alarms(cell: Cell) -> QuerySet[Alarm]:
    """Oldest first, so that a new one moves no button. Leftovers stop no work, and come last."""
    alarms = cell.alarms.filter(is_open=True).alias(can_wait=Q(kind=Alarm.Kind.LEFTOVERS))
    return alarms.select_related("job", "command").order_by("can_wait", "id")


def needs_of(cell: Cell) -> Needs:
    alarms = open_alarms(cell)
    return Needs(list(alarms[:ROWS]), alarms.count())
