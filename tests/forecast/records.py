"""History written straight into the tables, where running it would only cost time."""

from datetime import timedelta

from django.utils import timezone

from devices.models import Command
from orders.models import Job, Order
from planning.models import CellRevision


def record(job, device, function, outcomes, took_s, expected_s=None, ended_at=None):
    """One finished command for each outcome."""
    ended_at = ended_at or timezone.now() - timedelta(minutes=5)
    cell = job.assignment.plan.cell_revision.cell
    rows = Command.objects.bulk_create(
        Command(
            **dict.fromkeys(["arguments", "expects", "effects", "uses"], {}),  # noqa: RUF024
            cell=cell,
            job=job,
            device=device,
            action=function,
            status="succeeded" if outcome == "done" else "failed",
            outcome=outcome,
            expected_s=expected_s or took_s,
            took_s=took_s,
            deadline=0,
            ended_at=ended_at,
        )
        for outcome in outcomes
    )
    written = Command.objects.filter(pk__gte=rows[0].pk)
    written.update(created_at=ended_at - timedelta(seconds=took_s))


def complete(line, completed_at, lead_s, late_s=None, remakes=0, count=1):
    """Completed orders of one unit, like a line's. With `late_s`, they had a due date."""
    due_at = None if late_s is None else completed_at - timedelta(seconds=late_s)
    dates = {"completed_at": completed_at, "due_at": due_at}
    orders = Order.objects.bulk_create(
        Order(customer_id=line.order.customer_id, status="completed", **dates) for _ in range(count)
    )
    written = Order.objects.filter(pk__gte=orders[0].pk)
    written.update(placed_at=completed_at - timedelta(seconds=lead_s))
    done = {"status": "completed", "finished_at": completed_at, "remakes": remakes, "rank": 0}
    cell = line.revision.product.cell
    Job.objects.bulk_create(Job(order=order, line=line, cell=cell, **done) for order in orders)


def publish_long_ago(days):
    CellRevision.objects.update(published_at=timezone.now() - timedelta(days=days))
