"""Orders as rows of a list, in a fixed number of queries."""

from dataclasses import dataclass
from datetime import timedelta

from django.db.models import (
    Case,
    Count,
    Exists,
    F,
    IntegerField,
    OuterRef,
    Prefetch,
    QuerySet,
    Subquery,
    Sum,
    When,
)
from django.db.models.expressions import Combinable
from django.db.models.functions import Coalesce, Least
from django.utils import timezone

from frontend.state import history
from frontend.state.plan import planned_jobs
from orders.models import Hold, Job, Order, OrderLine, Status

OPEN_ROWS = 30
CLOSED_ROWS = 4
SHORT_ROWS = 5
CLOSED_WITHIN = 5000  # events
UNPLANNED = timedelta(seconds=30)


@dataclass(frozen=True)
class Queue:
    open: list[Order]  # blocked ones first, then as the cell takes them
    closed: list[Order]
    open_count: int
    blocked_count: int
    lacks_planner: bool  # the worker is down, or far behind

    @property
    def unlisted(self) -> int:
        return self.open_count - len(self.open)


def summarised(orders: QuerySet[Order]) -> QuerySet[Order]:
    """With `units`, `units_done`, a job's `wait`, and whether it `can_resume` or `lacks_stock`."""
    jobs = Job.objects.filter(order=OuterRef("pk"))
    waiting = jobs.filter(status__in=Status.open()).exclude(reason="")
    given_up = jobs.filter(hold__in=Hold.resumable())
    lines = OrderLine.objects.select_related("revision__product")
    return (
        orders.select_related("customer")
        .prefetch_related(Prefetch("lines", lines))
        .annotate(
            units=_over_lines(F("quantity")),
            units_done=_over_lines(units_done()),
            wait=Subquery(waiting.values("reason")[:1]),
            can_resume=Exists(given_up),
            lacks_stock=Exists(jobs.filter(hold=Hold.STOCK)),
        )
    )


def units_done() -> Least:
    """Of a line. Finished units that a change has made surplus do not count."""
    made = Job.objects.filter(line=OuterRef("pk"), status=Status.COMPLETED)
    counted = made.order_by().values("line").annotate(count=Count("pk")).values("count")
    return Least(Coalesce(Subquery(counted), 0), "quantity", output_field=IntegerField())


def queue_of(cell: str) -> Queue:
    """It reads only open jobs and late events, so stored orders cost it nothing."""
    jobs = Job.objects.filter(cell=cell, status__in=Status.open())
    unfinished = Order.objects.filter(pk__in=jobs.values("order"))
    blocked_first = Case(When(status=Status.BLOCKED, then=0), default=1)
    own = Job.objects.filter(order=OuterRef("pk"), cell=cell, status__in=Status.open())
    rank = Subquery(own.order_by("rank").values("rank")[:1]).asc(nulls_last=True)  # as scheduled
    ends = history.lately(cell, [f"order.{status}" for status in Status.closed()], CLOSED_WITHIN)
    closed = Order.objects.filter(pk__in=list(ends.values_list("order", flat=True)[:CLOSED_ROWS]))
    unplanned = jobs.filter(status=Status.RECEIVED)
    return Queue(
        open=_rows(unfinished.order_by(blocked_first, rank, "id"), cell, OPEN_ROWS),
        closed=_rows(closed.order_by("-changed_at"), cell, CLOSED_ROWS),
        open_count=unfinished.count(),
        blocked_count=unfinished.filter(status=Status.BLOCKED).count(),
        lacks_planner=unplanned.filter(order__changed_at__lt=timezone.now() - UNPLANNED).exists(),
    )


def short_of_stock() -> QuerySet[Order]:
    held = Exists(Job.objects.filter(order=OuterRef("pk"), hold=Hold.STOCK))
    return Order.objects.filter(held, status=Status.BLOCKED).order_by("id")[:SHORT_ROWS]


def _rows(orders: QuerySet[Order], cell: str, limit: int) -> list[Order]:
    """Each with a `planned_job` to inspect, if it has an open one."""
    planned = planned_jobs().filter(order=OuterRef("pk"), cell=cell, status__in=Status.open())
    # Picked first, or the database would count the jobs of every order that it sorts.
    rows = summarised(orders.filter(pk__in=Subquery(orders.values("pk")[:limit])))
    return list(rows.annotate(planned_job=Subquery(planned.values("pk")[:1])))


def _over_lines(units: Combinable) -> Subquery:
    """Lines say what is wanted. Jobs would count a remade unit twice."""
    lines = OrderLine.objects.filter(order=OuterRef("pk")).order_by().values("order")
    return Subquery(lines.annotate(total=Sum(units)).values("total"))
