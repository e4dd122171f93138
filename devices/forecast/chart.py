"""The planned bars of a cell's Gantt chart, as they are stored with its schedule."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import islice
from typing import Literal

from devices.forecast.causes import Cause, Causes
from devices.forecast.load import Load
from devices.forecast.playout import Booking
from planning.solvers.documents import Strict

MAX_BARS = 400  # ahead, and as many behind


class Bar(Strict):
    device: str
    jobs: tuple[int, ...]
    orders: tuple[int, ...]
    part: str  # none for the last operation
    start: datetime
    end: datetime
    waits_for: Cause | None = None

    @property
    def operations(self) -> set[tuple[int, str]]:
        return {(job, self.part) for job in self.jobs}


class Chart(Strict):
    version: Literal[1] = 1
    bars: tuple[Bar, ...] = ()

    def renewed(self, load: Load, bookings: Sequence[Booking], causes: Causes | None) -> "Chart":
        """Work that has begun keeps its last planned bar, to compare with what really happens."""
        begun = {_key(each) for each in bookings if each.task.done_s is not None}
        ahead = set(map(_key, bookings)) - begun
        kept = [
            bar
            for bar in self.bars
            if bar.operations & begun
            or (bar.start <= load.timeline.origin and not bar.operations <= ahead)
        ]
        drawn = begun.intersection(key for bar in kept for key in bar.operations)
        new = _bars(load, [b for b in bookings if _key(b) not in drawn], causes) if causes else ()
        return Chart(bars=(*kept[-MAX_BARS:], *islice(new, MAX_BARS)))


def _key(booking: Booking) -> tuple[int, str]:
    return booking.unit.job, booking.task.operation.part


def _bars(load: Load, bookings: Sequence[Booking], causes: Causes) -> Iterator[Bar]:
    """The jobs of one tour share a bar on each of its devices."""
    batches = defaultdict(list)
    for booking in bookings:
        batches[booking.option.way.resource, booking.start].append(booking)
    for batch in batches.values():
        first = batch[0]
        start, breaks = first.start - (first.task.done_s or 0), first.option.breaks
        work_s = breaks.open_between(start, first.end) if first.task.operation.pauses else 0
        for device in dict.fromkeys(name for each in batch for name in each.option.way.lanes):
            users = [each for each in batch if device in each.option.way.lanes]
            shares = [share for each in users for share in each.option.way.lanes[device]]
            times = [breaks.end_of(start, work_s * share) for share in (min(shares), max(shares))]
            yield Bar(
                device=device,
                jobs=tuple(each.unit.job for each in users),
                orders=tuple(dict.fromkeys(each.unit.order for each in users)),
                part=first.task.operation.part,
                start=load.timeline.date(times[0]),
                end=load.timeline.date(times[1] if work_s else first.end),
                waits_for=causes.wait_of(first),
            )
