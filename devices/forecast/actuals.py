"""What a cell's devices have really done lately, as bars for its Gantt chart."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from django.db.models import F

from devices.models import Command
from orders.models import Event
from planning.models import Cell

FIELDS = ("device", "job", "order", "task_plan", "status", "created_at", "ended_at", "job_began")


@dataclass
class Stint:
    """Commands that one device carried out in a row, for one order or in one tour."""

    device: str
    task_plan: int | None
    start: datetime
    end: datetime
    is_first: bool  # of its job
    waited: str  # the executor's reason, if it gave one
    orders: list[int] = field(default_factory=list)
    commands: int = 0
    failures: int = 0


def stints(cell: Cell, since: datetime, now: datetime, gap: timedelta, limit: int) -> list[Stint]:
    """From the newest `limit` commands. A pause shorter than `gap` does not end a stint."""
    commands = cell.commands.annotate(order=F("job__order"), job_began=F("job__started_at"))
    rows = commands.values_list(*FIELDS, named=True)
    ended = rows.filter(ended_at__gte=since).order_by("-ended_at")[:limit]
    recent = sorted([*ended, *rows.filter(status__in=Command.OPEN)], key=lambda r: r.created_at)
    waits, begun = _Waits({row.job for row in recent}, limit), set()
    found: list[Stint] = []
    latest: dict[str, Stint] = {}
    for row in recent:
        stint, start = latest.get(row.device), row.created_at
        is_alike = stint and stint.task_plan == row.task_plan
        if not (stint and is_alike and start - stint.end <= gap) or not (
            row.task_plan or row.order in stint.orders
        ):
            is_first = row.job not in begun and row.job_began and row.job_began >= start - gap
            waited = waits.before(row.job, start)
            stint = Stint(row.device, row.task_plan, start, start, bool(is_first), waited)
            latest[row.device] = stint
            found.append(stint)
        begun.add(row.job)
        stint.end, stint.commands = row.ended_at or now, stint.commands + 1
        stint.failures += row.status == Command.Status.FAILED
        stint.orders += [] if row.order in stint.orders else [row.order]
    return found


class _Waits:
    def __init__(self, jobs: set[int], limit: int) -> None:
        events = Event.objects.filter(job__in=jobs, kind="job.waiting").order_by("-id")[:limit]
        self._of: dict[int | None, list[tuple[datetime, str]]] = defaultdict(list)
        for job, at, data in reversed(list(events.values_list("job", "at", "data"))):
            self._of[job].append((at, data["reason"]))

    def before(self, job: int, moment: datetime) -> str:
        index = bisect_left(self._of[job], moment, key=lambda wait: wait[0])
        return self._of[job][index - 1][1] if index else ""
