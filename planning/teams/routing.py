"""Checks that the teams can make a unit, and plans the rounds that it takes alone."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from orders.bill import BillPart
from orders.models import Reservation
from planning.models import CellRevision
from planning.routing import NOWHERE, Routing
from planning.solvers import teams
from planning.solvers.documents import InputError
from planning.solvers.outcome import OutOfTime, Status
from planning.solvers.rmdp.layout import Layout
from planning.solvers.rmdp.lifted import Term, as_text, place
from planning.teams import global_plans
from planning.teams.workpiece import STAGES_DONE, Workpiece


def check_layout(site: teams.Site, layout: Layout) -> None:
    """Raises `InputError` unless the cell has all that the workspaces name."""
    devices = [*site.members, *(team.line for team in site.teams)]
    if absent := [name for name in devices if name not in layout.device]:
        raise InputError(_("the cell has no device named %(name)s") % {"name": absent[0]})
    if absent := [name for name in site.team if name not in layout.stations]:
        raise InputError(_("the map has no station for the team %(name)s") % {"name": absent[0]})
    if vehicles := [name for name in devices if name in layout.vehicles]:
        text = _("%(name)s drives on no lanes, so its speed must be 0")
        raise InputError(text % {"name": vehicles[0]})


def route(cell: CellRevision, bill: Sequence[BillPart], held: Sequence[Reservation]) -> Routing:
    """Raises `InputError` or `OutOfTime`."""
    piece, start = describe(cell.teams, bill, held)
    piece = piece.model_copy(update={"expected_s": _steps_alone(cell) * cell.teams.step_s})
    return Routing(taken={}, made={}, built={}, parts=(), start=start, workpiece=piece)


def describe(
    site: teams.Site, bill: Sequence[BillPart], held: Sequence[Reservation]
) -> tuple[Workpiece, dict[str, str]]:
    """A unit, and the facts that it starts with. Raises `InputError`."""
    if designed := [part.name for part in bill if part.design]:
        text = _("the teams cannot build the %(part)s from a design")
        raise InputError(text % {"part": designed[0]})
    items = {reservation.part: reservation.lot.item for reservation in held}
    piece = Workpiece(
        stock={part.name: items[part.name].sku for part in bill},
        wanted={part.name: part.wanted for part in bill},
        joined=tuple(part.name for part in bill if part.part.joins),
    )
    start = {STAGES_DONE: "0"}
    for part in bill:
        raw = {key: str(as_text(value)) for key, value in items[part.name].attributes.items()}
        _check_stages(site, piece, part, raw)
        start[place(part.name)] = NOWHERE
        start |= {str(Term(key, (part.name,))): raw.get(key, "") for key in part.wanted}
    return piece, start


def _check_stages(site: teams.Site, piece: Workpiece, part: BillPart, raw: dict[str, str]) -> None:
    attributes = dict(raw)
    for stage in site.stages:
        attributes |= piece.given_by(stage)[part.name]
    for name, value in part.wanted.items():
        if attributes.get(name) != value:
            text = _("no stage leaves the %(part)s's %(attribute)s %(value)s")
            raise InputError(text % {"part": part.name, "attribute": name, "value": value})
    if part.part.joins and not any(stage.joins for stage in site.stages):
        raise InputError(_("no stage fits the %(part)s") % {"part": part.name})


def _steps_alone(cell: CellRevision) -> int:
    """Each team has the unit for one round. The executor finds these plans ready in a new cell."""
    site, steps = cell.teams, 0
    situation = teams.Situation.at_start(site)
    for team in site.team:
        plan = global_plans.solve_here(cell, situation.with_work({team: 1}))
        if plan.status is not Status.SOLVED:
            raise InputError(plan.reason) if plan.status is Status.INFEASIBLE else OutOfTime
        situation = teams.Situation(robots=plan.robots_after(site, situation))
        steps += plan.makespan
    return steps
