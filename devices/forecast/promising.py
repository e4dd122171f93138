"""Stores each order's promise, flags the orders that may miss their date, and keeps the score."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import datetime
from typing import Literal

from django.db.models import Exists, Max, OuterRef
from django.utils.translation import gettext as _

from devices.forecast.load import HORIZON_DAYS, STOPPED, Load
from devices.forecast.sampling import Estimate
from devices.hours import Hours
from devices.models import Promise, Schedule
from devices.timeline import Timeline
from orders import dates, locks
from orders.models import Job, Order, Status
from planning.models import Cell
from planning.solvers.documents import Strict

PLANNED = (Status.QUEUED, Status.IN_PRODUCTION)
RISKY = 0.4  # of the way from the median to the 90% date, which leaves a chance of about 30%
DRIFT = 0.02  # of the time that is left. A smaller change of the expected date is not written


class Outlook(Strict):
    """How an order stands in one cell."""

    version: Literal[1] = 1
    median: datetime
    p90: datetime
    constraint: str


def keep_score(cell: Cell) -> None:
    """Note how long the orders took that the cell has finished since."""
    own = Job.objects.filter(order=OuterRef("order"), cell=cell.slug)
    waiting = Promise.objects.filter(cell=cell, took_s=None)
    for promise in waiting.exclude(Exists(own.filter(status__in=Status.open()))):
        jobs = Job.objects.filter(order=promise.order_id, cell=cell.slug)
        if jobs.filter(replacement=None).exclude(status=Status.COMPLETED).exists():
            promise.delete()  # cancelled, wholly or in part, which says nothing of the forecast
            continue
        ended = jobs.aggregate(at=Max("finished_at"))["at"]
        timeline = Timeline(promise.made_at, promise.speed)
        hours = Hours(cell, timeline, promise.made_at, HORIZON_DAYS).of()
        promise.took_s = max(0, hours.open_between(0, timeline.seconds(ended)))
        promise.save(update_fields=["took_s"])


def note_forecasts(
    load: Load, orders: Mapping[int, Order], new: Mapping[int, Estimate]
) -> set[int]:
    """For the planned orders that this cell has not forecast as they now are. Returns those."""
    cell = load.cell
    jobs = Job.objects.filter(cell=cell.slug, status__in=Status.open(), remakes=0).order_by()
    newest = dict(jobs.values_list("order").annotate(Max("id")))
    known = dict(Promise.objects.filter(cell=cell, took_s=None).values_list("order", "last_job"))
    promises = [
        Promise(
            order_id=pk,
            cell=cell,
            last_job=newest[pk],
            made_at=load.timeline.origin,
            speed=load.timeline.speed,
            median_s=estimate.model_median_s,
            p90_s=estimate.model_p90_s,
        )
        for pk, estimate in new.items()
        if orders[pk].status in PLANNED and newest.get(pk, 0) > known.get(pk, 0)
    ]
    fields = ["last_job", "made_at", "speed", "median_s", "p90_s", "took_s"]
    Promise.objects.bulk_create(
        promises, update_conflicts=True, unique_fields=["order", "cell"], update_fields=fields
    )
    return {promise.order_id for promise in promises}


def tell_orders(load: Load, orders: Mapping[int, Order], to_promise: Collection[int]) -> None:
    """An order is ready when the last of its cells is, so this reads the others' outlooks too."""
    jobs = Job.objects.filter(status__in=Status.open())
    jobs = jobs.filter(order__in=jobs.filter(cell=load.cell.slug).values("order"))
    cells, stopped = defaultdict(set), set()
    for pk, slug, hold in jobs.order_by().values_list("order", "cell", "hold").distinct():
        cells[pk].add(slug)
        stopped |= {pk} if hold in STOPPED else set()
    schedules = Schedule.objects.filter(cell__slug__in=set().union(*cells.values()))
    stored = dict(schedules.values_list("cell__slug", "outlooks"))
    moved = []
    for pk, order in orders.items():
        found = [stored.get(slug, {}).get(str(pk)) for slug in cells[pk]]
        if pk in stopped:
            _tell_stopped(order)
        elif found and all(found):
            outlook = max(map(Outlook.model_validate, found), key=lambda each: each.p90)
            if _tell(order, outlook, pk in to_promise, load.timeline.origin):
                moved.append(order)
    Order.objects.bulk_update(moved, ["expected_at"], batch_size=200)


def _tell(order: Order, outlook: Outlook, is_renewed: bool, now: datetime) -> bool:
    """True if its expected date is left to be saved."""
    promises = order.status in PLANNED and (is_renewed or not order.promise_p90)
    reason = _risk(outlook, order.due_at if promises else order.deadline, order.at_risk)
    if promises or reason != order.risk_reason:
        with locks.locked_order(order.pk) as locked:
            if locked.is_open and promises:
                dates.promise(locked, outlook.median, outlook.p90)
            if locked.is_open:
                dates.expect(locked, outlook.median, reason)
        return False
    before, order.expected_at = order.expected_at, outlook.median
    return not before or abs(before - outlook.median) > DRIFT * (outlook.median - now)


def _risk(outlook: Outlook, deadline: datetime | None, is_flagged: bool) -> str:
    """The flag is cleared only at 90%, so that it does not flicker."""
    leeway = (outlook.p90 - outlook.median) * (1 if is_flagged else RISKY)
    if deadline and outlook.median + leeway > deadline:
        return _("Its constraint is %(cause)s.") % {"cause": outlook.constraint}
    return ""


def _tell_stopped(order: Order) -> None:
    reason = order.reason if order.deadline else ""
    if order.expected_at or reason != order.risk_reason:
        with locks.locked_order(order.pk) as locked:
            if locked.status == Status.BLOCKED:
                dates.expect(locked, None, reason)
