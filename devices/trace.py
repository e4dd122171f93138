"""From a serial number to everything that went into the unit."""

from dataclasses import dataclass

from django.db.models import Sum

from devices.models import Command
from orders.models import Job, Movement
from planning.models import Plan


@dataclass(frozen=True)
class LotUse:
    part: str
    item: str
    lot: int
    code: str
    quantity: int


@dataclass(frozen=True)
class Trace:
    job: Job
    plan: Plan
    lots: list[LotUse]
    commands: list[Command]

    @property
    def devices(self) -> list[str]:
        return sorted({command.device for command in self.commands})

    @property
    def task_plans(self) -> list[int]:
        return sorted({command.task_plan_id for command in self.commands if command.task_plan_id})


def trace(job: Job) -> Trace:
    """Parts that were taken over from a replaced job are followed back through that job."""
    lots, commands = _lots(job, None), list(job.commands.all())
    heir, parts = job, set(job.run.pieces)
    while parts and (earlier := heir.replaces):
        lots += _lots(earlier, parts)
        commands[:0] = [c for c in earlier.commands.all() if _concerns(c, earlier, parts)]
        heir, parts = earlier, parts & set(earlier.run.pieces)
    return Trace(job, job.assignment.plan, lots, commands)


def _concerns(command: Command, job: Job, parts: set[str]) -> bool:
    pieces = {job.run.piece(part) for part in parts}
    return any(value in pieces for value in command.arguments.values() if isinstance(value, str))


def _lots(job: Job, parts: set[str] | None) -> list[LotUse]:
    issues = job.movements.filter(kind=Movement.Kind.ISSUE).exclude(part="")
    issues = issues.order_by("part", "lot_id")
    rows = issues.values_list("part", "lot__item__sku", "lot_id", "lot__code")
    uses = (LotUse(*row) for row in rows.annotate(total=-Sum("quantity")))
    return [use for use in uses if parts is None or use.part in parts]
