"""Keeps a tally for each day, so that what a page costs does not grow with the history."""

from datetime import UTC, date, datetime, time, timedelta

from django.db.models import Max, Min
from django.utils import timezone

from devices.forecast.figures.counting import Count
from devices.forecast.figures.tally import Tally
from devices.models import CountedDay
from devices.models.calendar import calendar_of
from orders import locks
from planning.models import Cell
from planning.solvers.schedule.calendar import Calendar

SETTLED_AFTER = timedelta(minutes=2)  # by then, whatever ended before has been committed
MAX_LAG = timedelta(minutes=10)


def count_days() -> None:
    for cell in Cell.objects.exclude(current=None):
        catch_up(cell)


def tallies(cell: Cell, calendar: Calendar, first: date, last: date) -> dict[date, Tally]:
    """Up to this moment. A day before the cell was published has none."""
    until = catch_up(cell)
    rows = list(cell.counted_days.filter(day__gte=first))
    until = max([until, *(row.until for row in rows)])  # a worker may have gone further
    found = {row.day: Tally.model_validate(row.tally) for row in rows}
    for day, _, fresh in _count(cell, calendar, until, timezone.now()):
        found[day] = Tally.of([found.get(day, Tally()), fresh])
    return {day: tally for day, tally in found.items() if first <= day <= last}


def catch_up(cell: Cell) -> datetime:
    """Store what has ended since the last time. Returns the moment that this reaches to."""
    since, until = _counted_until(cell), timezone.now() - SETTLED_AFTER
    if until - since < MAX_LAG:
        return since
    counted = _count(cell, calendar_of(cell), since, until)
    with locks.locked_cells([cell.slug]):
        # Somebody else may have counted the same span meanwhile.
        if (reached := _counted_until(cell)) != since:
            return reached
        _store(cell, counted)
    return until


def midnight(day: date, calendar: Calendar) -> datetime:
    return datetime.combine(day, time(), calendar.zone).astimezone(UTC)


def _counted_until(cell: Cell) -> datetime:
    return (
        cell.counted_days.aggregate(at=Max("until"))["at"]
        or cell.revisions.aggregate(at=Min("published_at"))["at"]
        or timezone.now()
    )


def _count(
    cell: Cell, calendar: Calendar, since: datetime, until: datetime
) -> list[tuple[date, datetime, Tally]]:
    """Each day of the span, with the end of its share."""
    if since >= until:
        return []
    first, last = (moment.astimezone(calendar.zone).date() for moment in (since, until))
    days = [first + timedelta(days=n) for n in range((last - first).days + 1)]
    edges = [since, *(midnight(day, calendar) for day in days[1:]), until]
    count = Count(cell, edges)
    count.orders()
    count.devices(calendar)
    return list(zip(days, edges[1:], count.tallies, strict=True))


def _store(cell: Cell, counted: list[tuple[date, datetime, Tally]]) -> None:
    begun = cell.counted_days.filter(day__range=(counted[0][0], counted[-1][0]))
    earlier = {row.day: Tally.model_validate(row.tally) for row in begun}
    begun.delete()
    rows = []
    for day, until, tally in counted:
        data = Tally.of([earlier.get(day, Tally()), tally]).model_dump(mode="json")
        rows.append(CountedDay(cell=cell, day=day, until=until, tally=data))
    CountedDay.objects.bulk_create(rows)
