"""Orders as rows of a list, in a fixed number of queries."""

from dataclasses import dataclass

from django.db.models import Case, Count, Exists, OuterRef, Prefetch, QuerySet, Subquery, When
from django.db.models.functions import Coalesce

from orders.models import Hold, Job, Order, OrderLine, Status

OPEN_ROWS = 30
CLOSED_ROWS = 4


@dataclass(frozen=True)
class Queue:
    open: list[Order]  # blocked ones first, then oldest first
    closed: list[Order]
    open_count: int
    blocked_count: int

    @property
    def unlisted(self) -> int:
        return self.open_count - len(self.open)


def summarised(orders: QuerySet[Order]) -> QuerySet[Order]:
    """With `units`, `units_done`, a job's `wait`, and whether it `can_resume` or `lacks_stock`."""
    jobs = Job.objects.filter(order=OuterRef("pk"))
    waiting = jobs.filter(status__in=Status.open()).exclude(reason="")
    lines = OrderLine.objects.select_related("revision__product")
    return (
        orders.select_related("customer")
        .prefetch_related(Prefetch("lines", lines))
        .annotate(
            units=_count(jobs),
            units_done=_count(jobs.filter(status=Status.COMPLETED)),
            wait=Subquery(waiting.values("reason")[:1]),
            can_resume=Exists(jobs.filter(hold__in=[Hold.PLANNING, Hold.PRODUCTION])),
            lacks_stock=Exists(jobs.filter(hold=Hold.STOCK)),
        )
    )


def queue_of(cell: str) -> Queue:
    orders = Order.objects.filter(Exists(Job.objects.filter(order=OuterRef("pk"), cell=cell)))
    unfinished = orders.filter(status__in=Status.open())
    blocked_first = Case(When(status=Status.BLOCKED, then=0), default=1)
    closed = orders.filter(status__in=Status.closed()).order_by("-changed_at")
    return Queue(
        open=_rows(unfinished.order_by(blocked_first, "id"), OPEN_ROWS),
        closed=_rows(closed, CLOSED_ROWS),
        open_count=unfinished.count(),
        blocked_count=orders.filter(status=Status.BLOCKED).count(),
    )


def short_of_stock() -> QuerySet[Order]:
    held = Exists(Job.objects.filter(order=OuterRef("pk"), hold=Hold.STOCK))
    return Order.objects.filter(held, status=Status.BLOCKED).order_by("id")[:OPEN_ROWS]


def _rows(orders: QuerySet[Order], limit: int) -> list[Order]:
    # Picked first, or the database would count the jobs of every order that it sorts.
    return list(summarised(orders.filter(pk__in=Subquery(orders.values("pk")[:limit]))))


def _count(jobs: QuerySet[Job]) -> Coalesce:
    counted = jobs.order_by().values("order").annotate(count=Count("pk"))
    return Coalesce(Subquery(counted.values("count")), 0)
