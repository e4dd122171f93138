"""The anytime planner: which methods run, and in what order."""

import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field

from planning.solvers.hoca import exact, infeasible
from planning.solvers.hoca.analysis import Analysis
from planning.solvers.hoca.chain import Improper, Score
from planning.solvers.hoca.incumbent import Incumbent
from planning.solvers.hoca.infeasible import Infeasible
from planning.solvers.hoca.insertion import Plan
from planning.solvers.hoca.plans import PlanSearch
from planning.solvers.hoca.policy import Policy
from planning.solvers.hoca.repair import Repairer
from planning.solvers.hoca.space import MAX_STATES, TooLarge
from planning.solvers.outcome import Budget, OutOfTime, Progress, Status
from planning.solvers.rmdp import Problem

FEW_STATES = 5_000
"""With no more outer states than this, the exact methods are quicker than further search."""

MAX_FLAT_STATES = 40_000
"""Applies where there are roots: options have then come close, and little but proof is left."""


@dataclass(frozen=True)
class Result:
    """The cost and the probability are those of `policy` from the initial state."""

    status: Status
    policy: Policy | None = None
    expected_cost: float | None = None
    goal_probability: float | None = None
    optimal: bool = False  # proven, over all policies of the flat problem
    seconds: float = 0.0
    reason: str = ""
    unreachable: dict[str, str] = field(default_factory=dict)


def solve(
    problem: Problem,
    time_limit: float = 30,
    *,
    improve_for: float | None = None,
    progress: Progress | None = None,
    clock: Callable[[], float] = time.monotonic,
) -> Result:
    """The best policy found in `time_limit` seconds: highest goal probability, then least cost.

    Returns sooner when there is nothing better to try, or when it holds a policy and
    `improve_for` seconds have passed since the start.
    """
    budget = Budget(time_limit, clock)

    def on_gain(score: Score, method: str) -> None:
        if improve_for is not None:
            budget.limit_s = min(time_limit, improve_for)
        if progress:
            progress(f"{budget.elapsed_s:.2f} s: {score} ({method})")

    try:
        infeasible.check_relaxation(problem)
        return _Search(problem, budget, on_gain).run()
    except Infeasible as proof:
        status, reason, facts = Status.INFEASIBLE, str(proof), proof.facts
    except OutOfTime:
        status, reason, facts = Status.TIMEOUT, f"no policy was found in {time_limit:g} s", {}
    except TooLarge as error:
        status, reason, facts = Status.TIMEOUT, f"no policy was found: {error}", {}
    return Result(status, seconds=budget.elapsed_s, reason=reason, unreachable=facts)


class _Search:
    def __init__(
        self, problem: Problem, budget: Budget, on_gain: Callable[[Score, str], None]
    ) -> None:
        self._problem, self._budget = problem, budget
        self._analysis = analysis = Analysis(problem, problem.init, budget)
        self._hierarchy, self._start = analysis.hierarchy, analysis.start
        self._serial = analysis.serial(analysis.start, budget)
        self._plans = PlanSearch(self._serial.structure, analysis.start, budget)
        self._best = Incumbent(analysis, budget, on_gain)
        self._is_optimal = False

    def run(self) -> Result:
        """Raises `OutOfTime` or `TooLarge` only if that left it with no policy at all."""
        best = self._best
        try:
            for method in self._methods():
                with suppress(TooLarge, Improper):
                    method()
                if self._is_optimal:
                    break
        except OutOfTime:
            if best.score is None:
                raise
        if best.score is None:
            raise TooLarge
        return Result(
            Status.SOLVED,
            Policy(self._problem, self._analysis, best.options, best.actions),
            expected_cost=best.score.expected_cost,
            goal_probability=best.score.goal_probability,
            optimal=self._is_optimal,
            seconds=self._budget.elapsed_s,
        )

    def _methods(self) -> list[Callable[[], None]]:
        quick = [self._solve_in_stages, self._search_blindly, self._insert_units]
        proving = [self._solve_over_options] if self._hierarchy.roots else []
        proving.append(self._solve_flat)
        if self._analysis.model.size(self._hierarchy.outer_mask) <= FEW_STATES:
            return [*quick, *proving]
        return [*quick, self._ruin_and_recreate, *proving]

    def _solve_in_stages(self) -> None:
        outer = self._start & self._hierarchy.outer_mask
        table = self._serial.extend({}, outer, self._budget)
        if not table and not self._hierarchy.goal.holds(outer):
            raise infeasible.blame(self._problem, self._serial, outer, self._budget)
        self._best.offer_options(table, "one stage after another")
        self._is_optimal = self._best.score == Score(1.0, 0.0)

    def _search_blindly(self) -> None:
        """Where even a stage is too large to enumerate, the goal may still be near."""
        if self._best.score is None:
            table = Repairer(self._serial, self._budget, MAX_STATES).close(self._start, ())
            self._best.offer_options(table, "cheapest-first search", may_fail=self._must_risk())

    def _insert_units(self) -> None:
        self._offer_plans(self._plans.from_each_start(self._best.options))

    def _ruin_and_recreate(self) -> None:
        self._offer_plans(self._plans.ruin_and_recreate())

    def _offer_plans(self, plans: Iterable[Plan]) -> None:
        repairer = Repairer(self._serial, self._budget)
        for plan in plans:
            with suppress(TooLarge):
                table = repairer.close(self._start, plan)
                self._best.offer_options(table, "insertion", may_fail=self._must_risk())

    def _must_risk(self) -> bool:
        """A heuristic's policy may fail only where it is proven that every policy can."""
        if self._best.score is not None:
            return not self._best.score.is_certain
        return self._serial.structure.is_at_risk(self._start, self._budget)

    def _solve_over_options(self) -> None:
        values = exact.ValueFunction(self._hierarchy, self._start, self._budget)
        score = self._best.offer_actions(values.best_action, "dynamic programming over options")
        is_attained = score.expected_cost <= values.value(self._start) * (1 + 1e-9)
        self._is_optimal = self._hierarchy.is_lossless and is_attained

    def _solve_flat(self) -> None:
        max_states = MAX_FLAT_STATES if self._hierarchy.roots else MAX_STATES
        policy = exact.flat_policy(self._analysis.model, self._start, self._budget, max_states)
        self._best.offer_actions(policy.get, "dynamic programming over actions")
        self._is_optimal = True
