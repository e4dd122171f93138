"""Keeps the executor to the cell's calendar and its maintenance windows."""

from django.utils.translation import gettext_noop

from devices.hours import CLOSED, MAINTAINED, Hours
from devices.ports import Clock
from devices.timeline import Timeline
from planning.models import Cell

DAYS_AHEAD = 40
WAITS = {
    CLOSED: gettext_noop("waiting for %(device)s, which is outside its hours"),
    MAINTAINED: gettext_noop("waiting for %(device)s, which is under maintenance"),
}


class Shifts:
    def __init__(self, cell: Cell, clock: Clock) -> None:
        self._cell, self._clock, self._timeline = cell, clock, Timeline.of(clock)
        self.survey()
        self.begin_tick()

    def survey(self) -> None:
        today = self._timeline.date(self._clock.now())
        self._hours = Hours(self._cell, self._timeline, today, DAYS_AHEAD)

    def begin_tick(self) -> None:
        """Time stands still for a tick, or a plan might fail for a cause that is gone at once."""
        self._now = self._clock.now()
        self.resumes_at: float | None = None  # the first end of a break that somebody asked about

    def why_off(self, device: str, unbroken_s: float = 0) -> str:
        """Why it may not start work now, or work this long that cannot pause, as a template."""
        breaks = self._hours.of(device)
        if (start := breaks.start_from(self._now, unbroken_s)) == self._now:
            return ""
        self.resumes_at = min(start, self.resumes_at or start)
        if current := breaks.longest_between(self._now, self._now):
            return WAITS[current.reason]
        return gettext_noop("waiting for %(device)s, which is about to be maintained")
