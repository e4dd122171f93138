"""Records what devices report. Nothing else changes the recorded world."""

from django.utils import timezone

from devices.execution.control import Control
from devices.models import Command
from devices.ports import FAILED, Phase, Report
from orders import events, lifecycle, stock
from orders.models import Job, Status
from planning.solvers.rmdp.lifted import DONE


def record_running(control: Control, command: Command, real_s: float) -> None:
    with control.over_job(command.job) as job:
        _move(command, job, Command.Status.RUNNING, command.text, real_s=real_s)


def record_end(control: Control, command: Command, report: Report) -> None:
    if report.phase is Phase.CANCELLED:
        status, facts, text = Command.Status.CANCELLED, {}, f"{command.text}: cancelled"
    elif report.outcome == DONE:
        status, facts, text = (
            Command.Status.SUCCEEDED,
            command.effects[DONE],
            f"{command.text}: done",
        )
    elif report.outcome == FAILED or report.outcome in command.effects:
        status, facts = Command.Status.FAILED, command.effects.get(report.outcome, {})
        text = f"{command.text}: {report.detail or report.outcome}"
    else:
        record_unknown(control, command, f"the domain has no outcome named {report.outcome}")
        return
    with control.over_job(command.job) as job:
        was_unknown = command.status == Command.Status.UNKNOWN
        command.outcome, command.detail = report.outcome, report.detail
        command.ended_at = timezone.now()
        _apply(control, job, facts)
        if status == Command.Status.SUCCEEDED:
            for part, sku in command.uses.items():
                stock.issue(job, part, sku)
        _move(command, job, status, text, facts=facts)
        if was_unknown and job.status == Status.BLOCKED:
            lifecycle.move_job(job, Status.IN_PRODUCTION)


def record_unknown(control: Control, command: Command, why: str) -> None:
    """The job keeps its devices and waits, since a second try might do the thing twice."""
    if command.status == Command.Status.UNKNOWN:
        return
    with control.over_job(command.job) as job:
        command.detail = why
        text = f"{command.text}: outcome unknown, as {why}"
        _move(command, job, Command.Status.UNKNOWN, text)
        if job.status == Status.IN_PRODUCTION:
            lifecycle.move_job(job, Status.BLOCKED, f"{text}.")


def _apply(control: Control, job: Job, facts: dict[str, str]) -> None:
    if own := {name: value for name, value in facts.items() if name in job.run.facts}:
        job.run.facts |= own
        job.run.save(update_fields=["facts"])
    if shared := {name: value for name, value in facts.items() if name not in own}:
        state = control.state()
        state.facts |= shared
        state.save(update_fields=["facts"])


def _move(command: Command, job: Job, status: Command.Status, text: str, **data: object) -> None:
    command.status = status
    command.save(update_fields=["status", "outcome", "detail", "ended_at"])
    events.record_job(
        job,
        f"command.{status}",
        text,
        command=command.pk,
        device=command.device,
        action=command.action,
        arguments=command.arguments,
        **data,
    )
