"""Moves jobs through their stages, and keeps each order's status in step with its jobs."""

from django.utils import timezone

from orders import events, locks, signals, stock
from orders.errors import Conflict
from orders.models import Hold, Job, Order, Status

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
            raise Conflict(f"{order} is already completed.", "status")
        if order.is_open:
            move_order(order, Status.CANCELLED)
    return order


def resume_order(order_id: int) -> Order:
    """Try again after planning or production gave up."""
    with locks.locked_order(order_id) as order:
        if order.jobs.filter(hold=Hold.PLANNING).exists():
            move_order(order, Status.RECEIVED)
            signals.announce(signals.order_ready, order_id=order.pk)
        elif jobs := order.jobs.filter(hold=Hold.PRODUCTION):
            for job in jobs:
                move_job(job, Status.IN_PRODUCTION if job.started_at else Status.QUEUED)
        else:
            raise Conflict(f"{order} is not blocked by planning or production.", "status")
    return order


def move_order(order: Order, status: Status, reason: str = "", hold: str = "") -> None:
    """Move all the open jobs of a locked order together."""
    _check_move(order, order.status, status)
    jobs = order.jobs.filter(status__in=Status.open())
    if status in Status.closed():
        stock.release(jobs.filter(started_at=None))
        jobs.update(finished_at=timezone.now())
    jobs.update(status=status, reason=reason, hold=hold)
    _set_status(order, status, reason, cells=None)


def move_job(job: Job, status: Status, reason: str = "") -> None:
    """Move one locked job on the shop floor."""
    _check_move(job, job.status, status)
    job.status, job.reason = status, reason
    job.hold = Hold.PRODUCTION if status == Status.BLOCKED else ""
    if status == Status.IN_PRODUCTION:
        job.started_at = job.started_at or timezone.now()
    if status == Status.COMPLETED:
        job.finished_at = timezone.now()
    job.save()
    events.record_job(job, f"job.{status}", _tell(job, status, reason), status=status)
    _set_status(job.order, *_status_of_jobs(job.order), cells=[job.cell])


def note_wait(job: Job, reason: str) -> None:
    """Say what a locked job waits for; "" when it waits no longer."""
    if job.status in (Status.QUEUED, Status.IN_PRODUCTION) and job.reason != reason:
        job.reason = reason
        job.save(update_fields=["reason"])
        events.record_job(job, "job.waiting", f"{job}: {reason or 'going on'}", reason=reason)


def _check_move(subject: Order | Job, old: str, new: Status) -> None:
    allowed = {*_NEXT[Status(old)], old, Status.CANCELLED} if old in _NEXT else set()
    if new not in allowed:
        raise Conflict(f"{subject} cannot go from {old} to {new}.", "status")


def _status_of_jobs(order: Order) -> tuple[Status, str]:
    statuses = set(order.jobs.order_by().values_list("status", flat=True).distinct())
    if Status.BLOCKED in statuses:
        return Status.BLOCKED, order.jobs.filter(status=Status.BLOCKED)[0].reason
    return (Status(statuses.pop()) if len(statuses) == 1 else Status.IN_PRODUCTION), ""


def _set_status(order: Order, status: Status, reason: str, cells: list[str] | None) -> None:
    if (order.status, order.reason) != (status, reason):
        order.status, order.reason = status, reason
        order.save(update_fields=["status", "reason", "changed_at"])
        text = _tell(order, status, reason)
        events.record_order(order, cells, f"order.{status}", text, status=status, reason=reason)


def _tell(subject: Order | Job, status: Status, reason: str) -> str:
    return f"{subject}: {status.label.lower()}" + (f". {reason}" if reason else "")
