"""Plans one job: grounds it, and runs HOCA and assembly A*. Nothing here holds a lock."""

import hashlib
import json
import time
from collections.abc import Mapping, Sequence
from typing import Any

from orders.bill import bill_of
from orders.models import OrderLine, Reservation
from planning.models import CellRevision, Plan
from planning.routing import Build, Routing
from planning.solvers import assembly, hoca
from planning.solvers.documents import InputError
from planning.solvers.outcome import Status
from planning.solvers.rmdp.grounding import ground
from planning.solvers.rmdp.layout import JOINED
from planning.solvers.rmdp.lifted import Term
from planning.sourcing import Sourcing

TIME_LIMIT_S = 60
IMPROVE_FOR_S = 0.7  # a cell that waits for a better policy loses more than that policy saves


class NoPlan(Exception):
    """Planning ended as `INFEASIBLE` or `TIMEOUT`. The message is for the customer."""

    def __init__(self, status: Status, reason: str) -> None:
        super().__init__(reason)
        self.status = status


def plan_job(cell: CellRevision, line: OrderLine, reserved: Sequence[Reservation]) -> Plan:
    """A stored plan for one unit of the line, made from the reserved stock. Raises `NoPlan`."""
    try:
        sourcing = Sourcing(cell.domain, cell.layout)
        sourcing.add_all(bill_of(line.revision, line.options), reserved)
        digest = _digest(cell, line, sourcing)
        known = Plan.objects.defer("routing_data").filter(digest=digest).first()
        return known or _solve(cell, line, sourcing, digest)
    except InputError as error:
        raise NoPlan(Status.INFEASIBLE, str(error)) from None


def _digest(cell: CellRevision, line: OrderLine, sourcing: Sourcing) -> str:
    parts = [part.model_dump() for part in sourcing.parts]
    made = {part: calls[0].arguments for part, calls in sourcing.made.items()}
    inputs = [cell.pk, line.revision_id, line.options, parts, sourcing.taken, made]
    return hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()


def _solve(cell: CellRevision, line: OrderLine, sourcing: Sourcing, digest: str) -> Plan:
    started = time.monotonic()
    grounding = ground(cell.domain, cell.layout, sourcing.parts)
    result = hoca.solve(grounding.problem, TIME_LIMIT_S, improve_for=IMPROVE_FOR_S)
    if result.policy is None:
        raise NoPlan(result.status, _in_plain_words(result.unreachable) or result.reason)
    routing = Routing(
        taken=sourcing.taken,
        made=sourcing.made,
        built={part: _build(sourcing, bricks) for part, bricks in sourcing.built.items()},
        grounding=grounding,
        policy=result.policy.to_data(),
    )
    fields = {
        "cell_revision": cell,
        "product_revision": line.revision,
        "routing_data": routing.model_dump(mode="json"),
        "expected_s": result.expected_cost,
        "planning_s": time.monotonic() - started,
    }
    return Plan.objects.get_or_create(digest=digest, defaults=fields)[0]


def _build(sourcing: Sourcing, document: dict[str, Any]) -> Build:
    assert sourcing.domain.build, "Sourcing found a robot"
    model = assembly.from_data(document)
    result = assembly.solve(model, TIME_LIMIT_S)
    if result.status is not Status.SOLVED:
        raise NoPlan(result.status, result.reason)
    return Build(
        robots=tuple(robot.name for robot in sourcing.robots),
        seconds=sourcing.domain.build.seconds,
        bricks=[brick.to_data() for brick in model.bricks],
        steps=[step.to_data() for step in result.steps],
    )


def _in_plain_words(unreachable: Mapping[str, str]) -> str:
    goals = [(Term.parse(variable), value) for variable, value in unreachable.items()]
    # A part that cannot be finished cannot be joined either, which is no news.
    causes = [goal for goal in goals if goal[0].name != "place"] or goals
    return "; ".join(_explain(term.name, term.arguments[0], value) for term, value in causes)


def _explain(attribute: str, part: str, value: str) -> str:
    if attribute == "place":
        return f"nothing can {'fit' if value == JOINED else 'deliver'} the {part}"
    if value in ("true", "false"):
        return f"no station can make the {part} {'' if value == 'true' else 'not '}{attribute}"
    return f"no station can make the {part}'s {attribute} {value}"
