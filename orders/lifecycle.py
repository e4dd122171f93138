"""Moves jobs through their stages, and keeps each order's status in step with its jobs."""

from collections.abc import Iterable, Sequence

from django.utils import timezone
from django.utils.translation import gettext as _

from orders import events, locks, stock
from orders.errors import Conflict
from orders.models import Hold, Job, Order, Reservation, Status

_NEXT = {
    Status.RECEIVED: {Status.PLANNING, Status.BLOCKED},
    Status.PLANNING: {Status.RECEIVED, Status.QUEUED, Status.BLOCKED, Status.REJECTED},
    Status.QUEUED: {Status.IN_PRODUCTION, Status.BLOCKED},
    Status.IN_PRODUCTION: {Status.COMPLETED, Status.BLOCKED},
    Status.BLOCKED: {Status.RECEIVED, Status.QUEUED, Status.IN_PRODUCTION},
}


def cancel_order(order_id: int) -> Order:
    """Cancel what is not finished. The executor stops started jobs, and frees their stock."""
    with locks.locked_order(order_id) as order:
        if order.status == Status.COMPLETED:
            raise Conflict(_("%(order)s is already completed.") % {"order": order}, "status")
        if order.is_open:
            close_order(order, Status.CANCELLED)
    return order


def close_order(order: Order, status: Status, reason: str = "") -> None:
    _move(list(order.jobs.filter(status__in=Status.open())), status, reason, hold="")
    _set_status(order, locks.cells_of(order.pk), status, reason)


def move_jobs(
    order: Order, jobs: Sequence[Job], status: Status, reason: str = "", hold: str = ""
) -> None:
    """Move some jobs of a locked order together. Only the order's change is an event."""
    _move(jobs, status, reason, hold)
    _follow_jobs(order, {job.cell for job in jobs})


def move_job(job: Job, status: Status, reason: str = "", hold: str = Hold.PRODUCTION) -> None:
    """Move one locked job on the shop floor."""
    _move([job], status, reason, hold if status == Status.BLOCKED else "")
    if status == Status.IN_PRODUCTION:
        job.started_at = job.started_at or timezone.now()
    if status == Status.COMPLETED:
        job.serial = f"SN{job.pk:08}"
    job.save(update_fields=["started_at", "serial"])
    events.record_job(job, f"job.{status}", _tell(job, status, reason), status=status)
    _follow_jobs(job.order, [job.cell])


def note_wait(job: Job, reason: str) -> None:
    """Say what a locked job waits for; "" when it waits no longer."""
    if job.status in (Status.QUEUED, Status.IN_PRODUCTION) and job.reason != reason:
        job.reason = reason
        job.save(update_fields=["reason"])
        text = f"{job}: {reason}" if reason else _("%(job)s: going on") % {"job": job}
        events.record_job(job, "job.waiting", text, reason=reason)


def _move(jobs: Sequence[Job], status: Status, reason: str, hold: str) -> None:
    finished_at = timezone.now() if status in Status.closed() else None
    for job in jobs:
        old = Status(job.status)
        if old not in _NEXT or status not in {*_NEXT[old], old, Status.CANCELLED}:
            text = _("%(job)s cannot go from %(old)s to %(new)s.")
            raise Conflict(text % {"job": job, "old": old, "new": status}, "status")
        job.status, job.reason, job.hold, job.finished_at = status, reason, hold, finished_at
    rows = Job.objects.filter(pk__in=[job.pk for job in jobs])
    rows.update(status=status, reason=reason, hold=hold, finished_at=finished_at)
    if finished_at:
        # A device may be taking a started job's stock this moment, so the executor frees that.
        stock.release(Reservation.objects.filter(job__in=rows.filter(started_at=None)))


def _follow_jobs(order: Order, cells: Iterable[str]) -> None:
    jobs = order.jobs.exclude(status=Status.CANCELLED)
    statuses = set(jobs.order_by().values_list("status", flat=True).distinct())
    if Status.BLOCKED in statuses:
        _set_status(order, cells, Status.BLOCKED, jobs.filter(status=Status.BLOCKED)[0].reason)
    elif statuses == {Status.COMPLETED}:
        _set_status(order, cells, Status.COMPLETED)
    elif order.jobs.exclude(started_at=None).exists():
        _set_status(order, cells, Status.IN_PRODUCTION)
    else:
        _set_status(order, cells, next(status for status in Status if status in statuses))


def _set_status(order: Order, cells: Iterable[str], status: Status, reason: str = "") -> None:
    changed = (order.status, order.reason) != (status, reason)
    order.status, order.reason = status, reason
    fields = ["status", "reason", "changed_at"]
    if changed and not order.is_open:
        order.completed_at = timezone.now() if status == Status.COMPLETED else None
        order.at_risk, order.risk_reason = False, ""
        fields += ["completed_at", "at_risk", "risk_reason"]
    order.save(update_fields=fields)
    if changed:
        text = _tell(order, status, reason)
        events.record_order(order, cells, f"order.{status}", text, status=status, reason=reason)


def _tell(subject: Order | Job, status: Status, reason: str) -> str:
    return f"{subject}: {status.label.lower()}" + (f". {reason}" if reason else "")
