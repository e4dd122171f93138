"""The one way between a cell's seconds and the dates that people read.

A simulated cell may run many times faster than the wall clock. Due dates, promises and calendars
are all on the wall clock; durations and deadlines of commands are on the cell's.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.utils import timezone

from devices.models import SimulatedCell
from devices.ports import Clock
from planning.models import Cell


@dataclass(frozen=True)
class Timeline:
    origin: datetime  # the date of second 0
    speed: float = 1  # cell seconds to a real second

    @classmethod
    def from_now(cls, cell: Cell) -> "Timeline":
        """Second 0 is this moment."""
        speed = SimulatedCell.objects.filter(cell=cell).values_list("speed", flat=True).first()
        return cls(timezone.now(), speed or 1)

    @classmethod
    def of(cls, clock: Clock) -> "Timeline":
        """Seconds as the clock counts them. If it is virtual, the dates run ahead with it."""
        return cls(timezone.now() - timedelta(seconds=clock.now() / clock.speed), clock.speed)

    def date(self, seconds: float) -> datetime:
        return self.origin + timedelta(seconds=seconds / self.speed)

    def seconds(self, date: datetime) -> float:
        return (date - self.origin).total_seconds() * self.speed
