"""The Celery tasks. Each may run twice, or be lost: the order's status says what is left to do."""

import logging
from datetime import timedelta
from typing import Any

from celery import Task, shared_task
from django.utils import timezone
from kombu.exceptions import OperationalError

from orders import lifecycle, locks, placing
from orders.models import Hold, Job, Order, Status
from planning import planner
from planning.models import Assignment, Cell, CellRevision, Plan
from planning.solvers import outcome

logger = logging.getLogger(__name__)

ABANDONED_AFTER_S = 3 * planner.TIME_LIMIT_S


def queue(task: Task, *arguments: float) -> None:
    try:
        task.delay(*arguments)
    except OperationalError:
        logger.warning("The broker is down. The next sweep makes up for %s", task.name)


def on_order_ready(order_id: int, **kwargs: Any) -> None:
    queue(plan_order, order_id)


@shared_task
def plan_order(order_id: int) -> None:
    """Plan every job, then queue them all or none."""
    with locks.locked_order(order_id) as order:
        if order.status != Status.RECEIVED:
            return
        lifecycle.move_order(order, Status.PLANNING)
        # Read under the lock, since a cancellation takes the reservations away.
        related = ["line__revision", "reservations__lot__item", "reservations__lot__location"]
        jobs = list(order.jobs.prefetch_related(*related))
    try:
        _finish(order_id, Status.QUEUED, assignments=_plan_jobs(jobs))
    except planner.NoPlan as failure:
        if failure.status is outcome.Status.INFEASIBLE:
            _finish(order_id, Status.REJECTED, f"It cannot be made: {failure}.")
        else:
            _finish(order_id, Status.BLOCKED, "Planning ran out of time. It may still be possible.")
    except Exception:
        _finish(order_id, Status.BLOCKED, "Planning broke down. The worker's log has the cause.")
        raise


@shared_task
def sweep(abandoned_after_s: float = ABANDONED_AFTER_S) -> None:
    """Pick up what a lost message or a dead worker left behind."""
    placing.unblock_orders()
    now = timezone.now()
    cutoff = now - timedelta(seconds=abandoned_after_s)
    for stale in Order.objects.filter(status=Status.PLANNING, changed_at__lte=cutoff):
        with locks.locked_order(stale.pk) as order:
            if order.status == Status.PLANNING:
                lifecycle.move_order(order, Status.RECEIVED)
    for order in Order.objects.filter(status=Status.RECEIVED).order_by("id"):
        queue(plan_order, order.pk)


def _plan_jobs(jobs: list[Job]) -> list[Assignment]:
    cells = {slug: _current_revision(slug) for slug in {job.cell for job in jobs}}
    plans: dict[tuple, Plan] = {}
    assignments = []
    for job in jobs:
        reserved = list(job.reservations.all())
        alike = (job.line_id, *((r.part, r.lot.item_id, r.lot.location_id) for r in reserved))
        if alike not in plans:
            plans[alike] = planner.plan_job(cells[job.cell], job.line, reserved)
            Order.objects.filter(pk=job.order_id).update(changed_at=timezone.now())  # not abandoned
        assignments.append(Assignment(job=job, plan=plans[alike]))
    return assignments


def _current_revision(slug: str) -> CellRevision:
    cell = Cell.objects.filter(slug=slug).first()
    if not (cell and cell.current):
        raise planner.NoPlan(outcome.Status.INFEASIBLE, f"there is no cell named {slug}")
    return cell.current


def _finish(
    order_id: int, status: Status, reason: str = "", assignments: list[Assignment] | None = None
) -> None:
    with locks.locked_order(order_id) as order:
        # It may have been cancelled meanwhile, or finished by another worker.
        if order.status == Status.PLANNING:
            Assignment.objects.bulk_create(assignments or [])
            hold = Hold.PLANNING if status == Status.BLOCKED else ""
            lifecycle.move_order(order, status, reason, hold)
