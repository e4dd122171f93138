"""The work of a unit that teams make, for the schedule and the quotes."""

from collections.abc import Sequence

from devices.forecast.operations import Effort, Operation, Operations, way_on
from orders.bill import BillPart
from orders.models import Reservation
from planning.models import CellRevision, Plan
from planning.solvers.teams.site import CHARGER
from planning.teams import routing

TOOL_CHANGE_STEPS = 3  # to the pit stop, the change, and back


def from_plan(plan: Plan) -> Operations:
    assert plan.routing.workpiece, "it was planned for a teams cell"
    return _operations(plan.cell_revision, plan.routing.workpiece.expected_s)


def sketch(cell: CellRevision, bill: Sequence[BillPart], held: Sequence[Reservation]) -> Operations:
    """All units take the same stages, so any plan will do. Without one, one worker does it all."""
    routing.describe(cell.teams, bill, held)  # raises if the teams cannot make it
    if known := Plan.objects.filter(cell_revision=cell).first():
        return from_plan(known)
    steps = sum(
        len(team.slots) + 1 + len(team.stages) + TOOL_CHANGE_STEPS * (len(team.tools) - 1)
        for team in cell.teams.teams
    )
    return _operations(cell, steps * cell.teams.step_s)


def _operations(cell: CellRevision, seconds: float) -> Operations:
    """The teams work on different units at once, so each further unit adds one team's share."""
    site = cell.teams
    lines = [team.line for team in site.teams]
    workers = [name for name, robot in site.members.items() if robot.type != CHARGER]
    needs = [*([line] for line in lines), workers]
    way = way_on([*lines, *site.members], Effort(seconds=seconds), needs)
    way = way.model_copy(update={"added_s": seconds / len(lines)})
    return Operations(finishing=Operation(ways=(way,)))
