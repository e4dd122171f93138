"""Reads a cell's history into tallies. Everything counts at the moment at which it ended."""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise

from django.db.models import Exists, OuterRef, Q
from django.db.models.functions import Coalesce

from devices.forecast import history
from devices.forecast.figures.tally import Tally
from orders.models import Job, Order, Status
from planning.models import Cell
from planning.solvers.rmdp.lifted import DONE
from planning.solvers.schedule.calendar import Calendar


class Count:
    """A tally for the span between each two `edges`, in a fixed number of queries."""

    def __init__(self, cell: Cell, edges: Sequence[datetime]) -> None:
        self._cell, self._edges = cell, edges
        self.tallies = [Tally() for _ in edges[1:]]

    def orders(self) -> None:
        """An order that spans cells counts in each of them."""
        is_ours = Exists(Job.objects.filter(order=OuterRef("pk"), cell=self._cell.slug))
        orders = Order.objects.filter(self._within("completed_at"), is_ours).order_by()
        rows = orders.values_list("placed_at", "completed_at", Coalesce("due_at", "promise_p90"))
        for placed_at, completed_at, deadline in rows.iterator():
            is_on_time = completed_at <= deadline if deadline else None
            self._at(completed_at).add_order((completed_at - placed_at).total_seconds(), is_on_time)
        jobs = Job.objects.filter(self._within("finished_at"), cell=self._cell.slug).order_by()
        # With the status in the query, SQLite would take the queue's index and read every job.
        for at, status, remakes in jobs.values_list("finished_at", "status", "remakes").iterator():
            if at and status == Status.COMPLETED:
                tally = self._at(at)
                tally.units += 1
                tally.first_pass += not remakes

    def devices(self, calendar: Calendar) -> None:
        self._commands()
        layout = self._cell.current.layout if self._cell.current else None
        for name in layout.device if layout else ():
            for tally, span in zip(self.tallies, pairwise(self._edges), strict=True):
                tally.device(name).open_s = _open_s(calendar, name, *span)
        self._outages(calendar)

    def _commands(self) -> None:
        commands = history.seen_through(self._cell).filter(self._within("ended_at")).order_by()
        for attempt in history.tries(self._cell, commands):
            device = self._at(attempt.ended_at).device(attempt.device)
            device.commands += 1
            device.working_s += (attempt.ended_at - attempt.created_at).total_seconds()
            device.took_s += attempt.took_s
            device.stated_s += attempt.stated_s
            device.good_s += attempt.stated_s * (attempt.outcome == DONE)

    def _outages(self, calendar: Calendar) -> None:
        first, last = self._edges[0], self._edges[-1]
        outages = self._cell.outages.filter(began_at__lt=last).exclude(ended_at__lte=first)
        for outage in outages:
            for tally, (start, end) in zip(self.tallies, pairwise(self._edges), strict=True):
                start, end = max(start, outage.began_at), min(end, outage.ended_at or end)
                if start < end:
                    down_s = _open_s(calendar, outage.device, start, end)
                    tally.device(outage.device).down_s += down_s

    def _within(self, field: str) -> Q:
        return Q(**{f"{field}__gte": self._edges[0], f"{field}__lt": self._edges[-1]})

    def _at(self, moment: datetime) -> Tally:
        return self.tallies[bisect_right(self._edges, moment) - 1]


def _open_s(calendar: Calendar, device: str, start: datetime, end: datetime) -> float:
    closed = () if device in calendar.unattended else calendar.closed(start, end)
    return (end - start).total_seconds() - sum((b - a).total_seconds() for a, b in closed)
