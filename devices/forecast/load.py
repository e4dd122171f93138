"""A cell's open work as it stands this moment, ready to be played through. It only reads."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from operator import and_, or_
from typing import Any

from django.db.models import F, Q

from devices.forecast.library import Library
from devices.forecast.operations import Operation, Operations, Way
from devices.forecast.playout import Limits, Option, Task, Unit
from devices.hours import Hours
from devices.models import CellState, Command, Component, Lease, Run
from devices.models.schedule import planned_machines
from devices.timeline import Timeline
from orders.models import Hold, Job, Status
from planning.models import Cell
from planning.routing import NOWHERE
from planning.solvers.rmdp.lifted import place
from planning.solvers.schedule import NO_BREAKS, Break, Breaks

HORIZON_DAYS = 730
OUTAGE_S = 900  # nobody knows when a device will be back, so each forecast allows this much more
OUT = "out of service"
PAUSED = "paused"
STOPPED = (Hold.STOCK, Hold.PLANNING, Hold.PRODUCTION, Hold.SCRAP)
"""A job that is blocked by one of these waits for somebody, and has no date."""


class Load:
    def __init__(self, cell: Cell, library: Library) -> None:
        assert cell.current, "only a published cell has jobs"
        self.cell, self.revision, self.library = cell, cell.current, library
        self.layout, self.timeline = cell.current.layout, Timeline.from_now(cell)
        self.hours = Hours(cell, self.timeline, self.timeline.origin, HORIZON_DAYS)
        self.limits = Limits(cell.max_open_jobs, cell.max_tour_jobs)
        self.machines = planned_machines(cell)
        self._outages = _outages(cell, self.layout.device)
        self._breaks: dict[tuple, Breaks] = {}
        self.units = self._units()  # in the executor's order

    def new_unit(self, operations: Operations, **details: Any) -> Unit:
        making = tuple(map(self._task, operations.making))
        return Unit(making, self._task(operations.finishing), **details)

    def breaks_of(self, device: str) -> Breaks:
        return self.hours.of(device) | self._outages.get(device, NO_BREAKS)

    def _units(self) -> list[Unit]:
        jobs = Job.objects.filter(cell=self.cell.slug, status__in=Status.open())
        rows: list[Any] = list(
            jobs.exclude(hold__in=STOPPED)
            .annotate(priority=F("order__priority"), plan=F("assignment__plan"))
            .order_by("rank", "id")
            .values_list("id", "order", "priority", "rank", "line", "plan", named=True)
        )
        found = self.library.of_jobs(self.revision, [(r.id, r.line, r.plan) for r in rows])
        progress = _Progress(self.cell, self.timeline)
        units = []
        for row in filter(lambda row: row.id in found, rows):
            details = {
                "job": row.id,
                "order": row.order,
                "priority": row.priority,
                "rank": row.rank,
            }
            if run := progress.runs.get(row.id):
                units.append(self._unit_inside(found[row.id], run, progress, details))
            else:
                units.append(self.new_unit(found[row.id], **details))
        return units

    def _unit_inside(
        self, operations: Operations, run: Run, progress: "_Progress", details: dict[str, int]
    ) -> Unit:
        unmade = [each for each in operations.making if run.facts.get(place(each.part)) == NOWHERE]
        making = tuple(self._task(each, *progress.of_making(run, each)) for each in unmade)
        ways = operations.finishing.ways
        finishing = self._task(operations.finishing, ways, progress.of_finishing(run, ways[0]))
        return Unit(making, finishing, is_in=True, **details)

    def _task(
        self, operation: Operation, ways: Sequence[Way] = (), done_s: float | None = None
    ) -> Task:
        options = tuple(Option(way, self._breaks_of_way(way)) for way in ways or operation.ways)
        return Task(operation, options, done_s)

    def _breaks_of_way(self, way: Way) -> Breaks:
        if way.needs not in self._breaks:
            groups = (reduce(and_, map(self.breaks_of, group)) for group in way.needs)
            self._breaks[way.needs] = reduce(or_, groups, NO_BREAKS)
        return self._breaks[way.needs]


class _Progress:
    """How far the jobs in the cell have come, from the executor's records."""

    def __init__(self, cell: Cell, timeline: Timeline) -> None:
        runs = Run.objects.filter(cell=cell, is_open=True).select_related("job")
        self.runs = {run.job_id: run for run in runs}
        self._timeline = timeline
        self._leased = set(Lease.objects.filter(cell=cell).values_list("job", "part", "device"))
        running = Command.objects.filter(cell=cell, status__in=Command.OPEN)
        self._sent_at = dict(running.values_list("device", "created_at"))
        self._touring_s: float | None = None

    def of_making(self, run: Run, operation: Operation) -> tuple[Sequence[Way], float | None]:
        for way in operation.ways:
            if (run.job_id, operation.part, way.resource) not in self._leased:
                continue
            if operation.steps:
                own = (key for key in run.facts if key.startswith(f"{operation.part}."))
                done = sum(int(run.facts[key]) for key in own if key.endswith(".steps_done"))
                return [way], way.effort.seconds * done / operation.steps
            if way.resource in self._sent_at:
                return [way], -self._timeline.seconds(self._sent_at[way.resource])
        return operation.ways, None

    def of_finishing(self, run: Run, way: Way) -> float | None:
        if way.added_s is None:
            return self._busy_s(Q(job=run.job_id)) if run.job.started_at else None
        if run.in_tour and self._touring_s is None:
            members = [job for job, each in self.runs.items() if each.in_tour]
            self._touring_s = self._busy_s(Q(job__in=members, task_plan__isnull=False))
        return self._touring_s if run.in_tour else None

    def _busy_s(self, which: Q) -> float:
        """While any of these commands ran, so that a night or a repair is not taken for work."""
        seconds = self._timeline.seconds
        total, until = 0.0, -float("inf")
        for sent, ended in Command.objects.filter(which).values_list("created_at", "ended_at"):
            start, end = max(until, seconds(sent)), seconds(ended) if ended else 0
            total, until = total + max(0, end - start), max(until, end)
        return total


def _outages(cell: Cell, devices: Iterable[str]) -> dict[str, Breaks]:
    state = CellState.objects.filter(cell=cell).first() or CellState()
    if state.paused:
        return dict.fromkeys(devices, Breaks([Break(0, OUTAGE_S, PAUSED)]))
    silent = Component.objects.filter(device__cell=cell).exclude(fault="")
    unknown = Command.objects.filter(cell=cell, status=Command.Status.UNKNOWN)
    out = [
        *state.out_of_service,
        *silent.values_list("device__name", flat=True),
        *unknown.values_list("device", flat=True),
    ]
    return dict.fromkeys(out, Breaks([Break(0, OUTAGE_S, OUT)]))


def by_order(units: Iterable[Unit]) -> dict[int, list[Unit]]:
    orders = defaultdict(list)
    for unit in units:
        orders[unit.order].append(unit)
    return orders
