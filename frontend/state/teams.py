"""The workspaces of a teams cell, as they were last reported."""

from dataclasses import dataclass
from typing import Any

from devices.execution.teams import record
from devices.execution.teams.shop import WORKPIECE
from devices.models import CellState, Run
from frontend.state.floor import facts_by_part
from planning.models import Cell, GlobalPlan
from planning.solvers import teams
from planning.teams.workpiece import STAGES_DONE, Workpiece


@dataclass(frozen=True)
class Unit:
    order: int
    stages_done: int
    colours: list[str]  # of its parts, from the bottom up


@dataclass(frozen=True)
class Workspaces:
    site: teams.Site
    robots: dict[str, teams.Robot]
    lines: dict[str, list[Unit | None]]
    waiting: dict[str, int]  # units in front of each line
    plan: teams.GlobalPlan | None  # of the round under way


def read_workspaces(cell: Cell) -> Workspaces:
    assert cell.current, "only a published cell has a floor"
    site, units = cell.current.teams, _units(cell)
    facts = CellState.objects.filter(cell=cell).values_list("facts", flat=True).first() or {}
    plan = GlobalPlan.objects.filter(pk=facts.get(record.GLOBAL_PLAN, 0)).first()
    lines = {t: [units.pop(name, None) for name in record.line(site, facts, t)] for t in site.team}
    due = [site.team_after(unit.stages_done) for unit in units.values()]
    waiting = {team: due.count(team) for team in site.team}
    return Workspaces(
        site, record.robots(site, facts), lines, waiting, plan.result if plan else None
    )


def _units(cell: Cell) -> dict[str, Unit]:
    runs = Run.objects.filter(is_open=True, cell=cell).select_related("job__assignment__plan")
    return {
        run.piece(WORKPIECE): _unit(run.job.order_id, run.facts, piece)
        for run in runs
        if (piece := run.job.assignment.plan.routing.workpiece)
    }


def _unit(order: int, facts: dict[str, Any], piece: Workpiece) -> Unit:
    parts = [*sorted(piece.stock.keys() - piece.joined), *piece.joined]
    recorded = facts_by_part(facts)
    colours = [recorded[part].get("colour", "") for part in parts]
    return Unit(order, int(facts[STAGES_DONE]), colours)
