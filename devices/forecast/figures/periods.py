"""A cell's figures for a period: in all, and by the hour, the day, the week or the month."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import groupby
from typing import Literal

from devices.forecast.figures import days
from devices.forecast.figures.counting import Count
from devices.forecast.figures.tally import Tally
from devices.models.calendar import calendar_of
from planning.models import Cell
from planning.solvers.schedule.calendar import Calendar

MAX_DAYS = 366
HOUR = timedelta(hours=1)

Step = Literal["hour", "day", "week", "month"]


@dataclass(frozen=True)
class Figures:
    total: Tally
    step: Step
    series: list[tuple[datetime, Tally]]  # each with its start, in the cell's time zone


def figures_of(cell: Cell, first: date, last: date) -> Figures:
    """Both days are included."""
    calendar = calendar_of(cell)
    daily = days.tallies(cell, calendar, first, last)
    span = [first + timedelta(days=n) for n in range((last - first).days + 1)]
    step = _step(len(span))
    if step == "hour":
        series = _by_hour(cell, calendar, first)
    else:
        groups = (list(group) for _, group in groupby(span, lambda day: _bucket(day, step)))
        series = [
            (days.midnight(group[0], calendar), Tally.of(daily[d] for d in group if d in daily))
            for group in groups
        ]
    local = [(start.astimezone(calendar.zone), tally) for start, tally in series]
    return Figures(Tally.of(daily.values()), step, local)


def _step(length: int) -> Step:
    if length == 1:
        return "hour"
    return "day" if length <= 35 else "week" if length <= 190 else "month"


def _bucket(day: date, step: Step) -> object:
    return {"week": day.isocalendar()[:2], "month": (day.year, day.month)}.get(step, day)


def _by_hour(cell: Cell, calendar: Calendar, day: date) -> list[tuple[datetime, Tally]]:
    """Of orders and units only, which are few beside a day's commands."""
    start, end = (days.midnight(day + timedelta(days=n), calendar) for n in (0, 1))
    starts = [start + n * HOUR for n in range(round((end - start) / HOUR))]
    count = Count(cell, [*starts, end])
    count.orders()
    return list(zip(starts, count.tallies, strict=True))
