"""Finds and solves task plans. Like situations share one, whoever asks."""

import gc
import hashlib
import json
import time
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from planning.models import CellRevision, TaskPlan
from planning.solvers import hoca
from planning.solvers.documents import InputError
from planning.solvers.rmdp import Problem
from planning.solvers.rmdp.grounding import ground
from planning.solvers.rmdp.layout import JOINED
from planning.solvers.rmdp.lifted import Term
from planning.solvers.rmdp.situation import Situation

TIME_LIMIT_S = 60
IMPROVE_FOR_S = 0.3  # a unit. A cell that waits for a better policy loses more than it saves.


def digest_of(inputs: list[Any]) -> str:
    """What a stored plan is found again by."""
    return hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()


def find(cell: CellRevision, situation: Situation) -> TaskPlan:
    """The stored plan, or a new and pending one."""
    data = situation.model_dump(mode="json")
    digest = digest_of([cell.pk, data])
    new = {"cell_revision": cell, "situation_data": data}
    return TaskPlan.objects.get_or_create(digest=digest, defaults=new)[0]


def solve(plan: TaskPlan) -> None:
    cell, situation = plan.cell_revision, Situation.model_validate(plan.situation_data)
    try:
        grounding = ground(cell.domain, cell.layout, situation)
    except InputError as error:
        plan.status, plan.reason = TaskPlan.Status.INFEASIBLE, str(error)
    else:
        units = len({part.unit for part in situation.parts})
        result = search(grounding.problem, IMPROVE_FOR_S * units)
        plan.status = result.status.value
        plan.reason = reason_of(result)
        if result.policy:
            plan.grounding_data = grounding.model_dump(mode="json")
            plan.policy_data, plan.expected_s = result.policy.to_data(), result.expected_cost
    plan.save()


def reason_of(result: hoca.Result) -> str:
    return in_plain_words(result.unreachable) or result.reason


def search(problem: Problem, improve_for_s: float, limit_s: float | None = None) -> hoca.Result:
    """Like jobs reuse the plan, so neither a busy machine nor the collector may cut it short."""
    gc.disable()
    try:
        limit_s = limit_s or TIME_LIMIT_S
        return hoca.solve(problem, limit_s, improve_for=improve_for_s, clock=time.thread_time)
    finally:
        gc.enable()


def in_plain_words(unreachable: Mapping[str, str]) -> str:
    goals = [(Term.parse(variable), value) for variable, value in unreachable.items()]
    # A part that cannot be finished cannot be joined either, which is no news.
    causes = [goal for goal in goals if goal[0].name != "place"] or goals
    return "; ".join(_explain(term.name, term.arguments[0], value) for term, value in causes)


def _explain(attribute: str, part: str, value: str) -> str:
    if attribute == "place" and value == JOINED:
        text = _("nothing can fit the %(part)s")
    elif attribute == "place":
        text = _("nothing can deliver the %(part)s")
    elif value == "true":
        text = _("no station can make the %(part)s %(attribute)s")
    elif value == "false":
        text = _("no station can make the %(part)s not %(attribute)s")
    else:
        text = _("no station can make the %(part)s's %(attribute)s %(value)s")
    return text % {"part": part, "attribute": attribute, "value": value}
