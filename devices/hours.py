"""When each device of a cell may start work, in the seconds of a timeline."""

from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache

from devices.models import Maintenance, calendar_of
from devices.timeline import Timeline
from planning.models import Cell
from planning.solvers.schedule import NO_BREAKS, Break, Breaks
from planning.solvers.schedule.calendar import DAY, Calendar, Period

CLOSED = "outside its hours"
MAINTAINED = "under maintenance"


class Hours:
    """From the day of `since` on, and for so many days. After them, everything counts as open."""

    def __init__(self, cell: Cell, timeline: Timeline, since: datetime, days: int) -> None:
        self._timeline, self.calendar = timeline, calendar_of(cell)
        periods = _closed(self.calendar, since.astimezone(UTC).date(), days)
        self._closed = Breaks(self._break(*period, CLOSED) for period in periods)
        self._windows = list(Maintenance.objects.filter(cell=cell, ends_at__gt=since))
        self._known: dict[tuple, Breaks] = {}

    @property
    def never_close(self) -> bool:
        return not (self._closed.each or self._windows)

    def of(self, device: str = "") -> Breaks:
        """Without a name, those of the cell as a whole. Like devices share one object."""
        if self.never_close:
            return NO_BREAKS
        windows = [window for window in self._windows if window.device in ("", device)]
        key = (is_unattended := device in self.calendar.unattended, *windows)
        if key not in self._known:
            firm = Breaks(self._break(w.starts_at, w.ends_at, MAINTAINED) for w in windows)
            self._known[key] = firm if is_unattended else self._closed | firm
        return self._known[key]

    def _break(self, start: datetime, end: datetime, reason: str) -> Break:
        start_s, end_s = (round(self._timeline.seconds(each)) for each in (start, end))
        return Break(start_s, end_s, reason, is_firm=reason == MAINTAINED)


@lru_cache(maxsize=32)
def _closed(calendar: Calendar, day: date, days: int) -> tuple[Period, ...]:
    start = datetime.combine(day, time(), UTC)
    return tuple(calendar.closed(start, start + timedelta(days=days) + DAY))
