"""Plans the assembly of a model within a time limit."""

from dataclasses import dataclass

from planning.solvers.assembly.model import Model
from planning.solvers.assembly.process import AssemblyProblem, Step
from planning.solvers.assembly.search import AStar
from planning.solvers.outcome import Budget, Progress, Status


@dataclass(frozen=True)
class Result:
    status: Status
    steps: tuple[Step, ...]  # empty unless solved
    states: int  # situations expanded
    seconds: float
    reason: str = ""  # empty when solved


def solve(
    model: Model,
    time_limit: float = 30,
    *,
    progress: Progress | None = None,
    predict_deadlocks: bool = True,
) -> Result:
    """A shortest plan for one robot with a face tool; the same model always gets the same plan.

    Turning `predict_deadlocks` off repeats the paper's experiment 6, and has no other use.
    """
    budget = Budget(time_limit)
    problem = AssemblyProblem(model.structure, predict_deadlocks=predict_deadlocks)
    outcome = AStar(problem, progress).run(budget)
    if outcome.status is Status.SOLVED:
        return Result(outcome.status, outcome.path, outcome.expanded, budget.elapsed_s)
    # Every model can be built, so only time can have been lacking.
    placed = sum(step.action == "place" for step in outcome.path)
    reason = (
        f"no plan within {time_limit:g} s: the furthest attempt placed"
        f" {placed:,} of {len(model.bricks):,} bricks"
    )
    return Result(outcome.status, (), outcome.expanded, budget.elapsed_s, reason)
