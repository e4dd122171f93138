"""Plans one job, in the way that its kind of cell asks for. Nothing here holds a lock."""

import time
from collections.abc import Callable, Sequence

from django.utils import timezone
from django.utils.translation import gettext as _

from orders.bill import BillPart, bill_of
from orders.models import OrderLine, Reservation
from planning import design_plans, kitting, task_plans
from planning.builds import Build
from planning.models import Cell, CellRevision, DesignPlan, Plan, TaskPlan, ToolPath
from planning.motion import areas, pallets, tool_paths
from planning.routing import Routing
from planning.solvers.documents import InputError
from planning.solvers.outcome import OutOfTime, Status
from planning.solvers.rmdp.situation import Situation
from planning.sourcing import Sourcing
from planning.teams import routing as teams


class NoPlan(Exception):
    """Planning ended as `INFEASIBLE` or `TIMEOUT`. The message is for the customer."""

    def __init__(self, status: Status, reason: str) -> None:
        super().__init__(reason)
        self.status = status


def plan_job(cell: CellRevision, line: OrderLine, reserved: Sequence[Reservation]) -> Plan:
    """A stored plan for one unit of the line, made from the reserved stock. Raises `NoPlan`."""
    try:
        return PLANNERS[cell.cell.kind](cell, line, reserved)
    except InputError as error:
        raise NoPlan(Status.INFEASIBLE, str(error)) from None
    except OutOfTime:
        raise NoPlan(Status.TIMEOUT, _("planning ran out of time")) from None


def _plan_tour(cell: CellRevision, line: OrderLine, reserved: Sequence[Reservation]) -> Plan:
    bill = bill_of(line.revision, line.options)
    paths = {part.name: _tool_path(part) for part in bill if part.area}
    sourcing = Sourcing(cell.domain, cell.layout, paths)
    sourcing.add_all(bill, reserved)
    digest = _digest(cell, line, sourcing)
    known = Plan.objects.defer("routing_data").filter(digest=digest).first()
    return known or _solve(cell, line, sourcing, digest)


def _plan_kit(cell: CellRevision, line: OrderLine, reserved: Sequence[Reservation]) -> Plan:
    started, bill = time.monotonic(), bill_of(line.revision, line.options)
    return _store(cell, line, kitting.route(cell.kitting, bill, reserved), started)


def _plan_workpiece(cell: CellRevision, line: OrderLine, reserved: Sequence[Reservation]) -> Plan:
    started, bill = time.monotonic(), bill_of(line.revision, line.options)
    return _store(cell, line, teams.route(cell, bill, reserved), started)


PLANNERS: dict[str, Callable[[CellRevision, OrderLine, Sequence[Reservation]], Plan]] = {
    Cell.Kind.TOURS: _plan_tour,
    Cell.Kind.KITTING: _plan_kit,
    Cell.Kind.TEAMS: _plan_workpiece,
}


def _store(cell: CellRevision, line: OrderLine, routing: Routing, started: float) -> Plan:
    data = routing.model_dump(mode="json")
    fields = {
        "cell_revision": cell,
        "product_revision": line.revision,
        "routing_data": data,
        "planning_s": time.monotonic() - started,
    }
    return Plan.objects.get_or_create(
        digest=task_plans.digest_of([cell.pk, line.revision_id, data]), defaults=fields
    )[0]


def _digest(cell: CellRevision, line: OrderLine, sourcing: Sourcing) -> str:
    parts = [part.model_dump() for part in sourcing.parts]
    made = {part: calls[0].arguments for part, calls in sourcing.made.items()}
    paths = [path.digest for path in sourcing.tool_paths.values()]
    return task_plans.digest_of(
        [cell.pk, line.revision_id, line.options, parts, sourcing.taken, made, paths]
    )


def _solve(cell: CellRevision, line: OrderLine, sourcing: Sourcing, digest: str) -> Plan:
    started = time.monotonic()
    task_plan = task_plans.find(cell, Situation(parts=tuple(sourcing.parts)))
    if _takes_on(task_plan):
        task_plans.solve(task_plan)
    if task_plan.status != TaskPlan.Status.SOLVED:
        raise NoPlan(Status(task_plan.status), task_plan.reason)
    grounding = task_plan.grounding
    built = {part.name: _build(cell, part) for part in sourcing.built}
    start = {name: grounding.problem.init[name] for name in grounding.job_variables}
    routing = Routing(
        taken=sourcing.taken,
        made=sourcing.made,
        built=built,
        parts=tuple(sourcing.parts),
        start=start | pallets.facts_at_start(cell, sourcing.parts, built),
        tool_paths={part: path.digest for part, path in sourcing.tool_paths.items()},
    )
    fields = {
        "cell_revision": cell,
        "product_revision": line.revision,
        "routing_data": routing.model_dump(mode="json"),
        "task_plan": task_plan,
        "planning_s": time.monotonic() - started,
    }
    return Plan.objects.get_or_create(digest=digest, defaults=fields)[0]


def _takes_on(row: TaskPlan | DesignPlan | ToolPath) -> bool:
    """Claims one that has no answer yet, or the sweep would have a second worker solve it too."""
    if row.status not in (TaskPlan.Status.PENDING, TaskPlan.Status.TIMEOUT):
        return False
    row.claimed_at = timezone.now()
    type(row).objects.filter(pk=row.pk).update(claimed_at=row.claimed_at)
    return True


def _tool_path(part: BillPart) -> ToolPath:
    if not (area := areas.named(part.area)):
        text = _("there is no area %(area)s to polish the %(part)s on")
        raise InputError(text % {"area": part.area, "part": part.name})
    path = tool_paths.find(area)
    if _takes_on(path):
        tool_paths.solve(path)
    if not path.is_solved:
        status = Status.INFEASIBLE if path.status == Status.INFEASIBLE else Status.TIMEOUT
        text = _("the %(part)s cannot be polished, as %(cause)s")
        raise NoPlan(status, text % {"part": part.name, "cause": path.reason})
    return path


def _build(cell: CellRevision, part: BillPart) -> Build:
    assert part.design, "only a design is built"
    plan = design_plans.find(cell, part.design)
    if _takes_on(plan):
        design_plans.solve(plan)
    if plan.status != TaskPlan.Status.SOLVED:
        raise NoPlan(Status(plan.status), plan.reason)
    return plan.build.model_copy(update={"bricks": part.bricks()})  # colours change no step
