"""How the task planner sees a job: alone in the cell, and from its start."""

from functools import cached_property
from typing import NamedTuple

from django.db.models import QuerySet

from orders.models import Job
from planning.solvers import hoca
from planning.solvers.rmdp.unrolling import Step, unroll


class Move(NamedTuple):
    device: str
    action: str
    cost: float
    chance: float  # of the outcome that the sequence follows


def planned_jobs() -> QuerySet[Job]:
    """Those with a task plan, which not every kind of cell makes."""
    return Job.objects.filter(assignment__plan__task_plan__isnull=False)


class PlanReport:
    def __init__(self, job: Job) -> None:
        self.job, self.plan = job, job.assignment.plan
        assert self.plan.task_plan, "the job is one of `planned_jobs`"
        self.task_plan = self.plan.task_plan
        self.problem = self.task_plan.grounding.problem

    @cached_property
    def inspection(self) -> hoca.Inspection:
        return hoca.inspect(self.problem)

    @property
    def causes(self) -> list[tuple[str, list[str]]]:
        """Each variable that depends on others, with those others."""
        causes: dict[str, list[str]] = {}
        for cause, effect in self.inspection["edges"]:
            causes.setdefault(effect, []).append(cause)
        return sorted(causes.items())

    @cached_property
    def likeliest_moves(self) -> list[Move]:
        policy = hoca.restore(self.problem, self.task_plan.policy_data or {})
        return [self._move(step) for step in unroll(self.problem, policy.action, self.problem.init)]

    def _move(self, step: Step) -> Move:
        action = step.action
        device = self.task_plan.grounding.calls[action.name].device
        chance = sum(o.p for o in action.outcomes if {**step.before, **o.set} == step.after)
        return Move(self.plan.cell_revision.layout.label(device), action.name, action.cost, chance)
