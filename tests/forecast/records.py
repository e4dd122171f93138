"""History written straight into the tables, where running it would only cost time."""

from datetime import timedelta

from django.utils import timezone

from devices.models import Command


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
