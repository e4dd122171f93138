"""The anytime planner: which methods run, and in what order."""

from collections.abc import Callable, Iterable, Set
from contextlib import suppress

from planning.solvers.hoca import exact, infeasible, refinement
from planning.solvers.hoca.abstraction.hierarchy import Hierarchy
from planning.solvers.hoca.abstraction.loosening import loosen
from planning.solvers.hoca.analysis import Analysis
from planning.solvers.hoca.bounds import LowerBound
from planning.solvers.hoca.heuristics.insertion import Plan
from planning.solvers.hoca.heuristics.plans import PlanSearch
from planning.solvers.hoca.heuristics.repair import Repairer
from planning.solvers.hoca.incumbent import Incumbent
from planning.solvers.hoca.mdp.chain import Score
from planning.solvers.hoca.mdp.model import State
from planning.solvers.hoca.mdp.space import MAX_STATES, TooLarge
from planning.solvers.outcome import Budget
from planning.solvers.rmdp import Problem

FEW_STATES = 5_000
"""With no more outer states than this, the exact methods are quicker than further search."""

MAX_FLAT_STATES = 40_000
"""Applies where there are roots: options have then come close, and little but proof is left."""

WORTHWHILE_GAIN = 0.002
"""A refinement that saves less than this share of the cost is not tried on a larger scale."""


class Anytime:
    def __init__(
        self, problem: Problem, analysis: Analysis, best: Incumbent, budget: Budget
    ) -> None:
        self._problem, self._analysis, self._best, self._budget = problem, analysis, best, budget
        self._hierarchy, self._start = analysis.hierarchy, analysis.start
        self._serial = analysis.serial(analysis.start, budget)
        self._plans = PlanSearch(self._serial.structure, analysis.start, budget)
        self._values: exact.ValueFunction | None = None
        self._bound = LowerBound(self._serial.structure, analysis.start, budget)

    def steps(self) -> list[Callable[[], None]]:
        """Quickest first. Each may raise `TooLarge`, and the next is then tried."""
        steps = [self._solve_in_stages, self._search_blindly, self._bound_work]
        steps += [self._insert_units, self._follow_looser_problem]
        if self._analysis.model.size(self._hierarchy.outer_mask) > FEW_STATES:
            steps.append(self._ruin_and_recreate)
        if self._hierarchy.roots:
            steps.append(self._solve_over_options)
        return [*steps, self._solve_flat, self._refine, self._bound_travel]

    def _solve_in_stages(self) -> None:
        outer = self._start & self._hierarchy.outer_mask
        table = self._serial.extend({}, outer, self._budget)
        if not table and not self._hierarchy.goal.holds(outer):
            raise infeasible.blame(self._problem, self._serial, outer, self._budget)
        self._best.offer_options(table, "one stage after another")
        self._best.is_optimal = self._best.score == Score(1.0, 0.0)

    def _search_blindly(self) -> None:
        """Where even a stage is too large to enumerate, the goal may still be near."""
        if self._best.score is None:
            table = Repairer(self._serial, self._budget, MAX_STATES).close(self._start, ())
            self._best.offer_options(table, "cheapest-first search", may_fail=self._must_risk())

    def _bound_work(self) -> None:
        self._raise_bound(self._bound.add_work)

    def _bound_travel(self) -> None:
        self._raise_bound(self._bound.add_travel)

    def _raise_bound(self, add: Callable[[], None]) -> None:
        if self._best.score and self._best.score.is_certain:
            try:
                add()
            finally:  # what was added before time ran out still holds
                self._best.lower_bound = self._bound.value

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
        self._values = values = exact.ValueFunction(self._hierarchy, self._start, self._budget)
        score = self._best.offer_actions(values.best_action, "dynamic programming over options")
        is_attained = score.expected_cost <= values.value(self._start) * (1 + 1e-9)
        self._best.is_optimal = self._hierarchy.is_lossless and is_attained

    def _solve_flat(self) -> None:
        max_states = MAX_FLAT_STATES if self._hierarchy.roots else MAX_STATES
        policy = exact.flat_policy(self._analysis.model, self._start, self._budget, max_states)
        self._best.offer_actions(policy.get, "dynamic programming over actions")
        self._best.is_optimal = True

    def _refine(self) -> None:
        if self._values:
            self._widen(self._hierarchy, self._values)

    def _follow_looser_problem(self) -> None:
        start, budget = self._start, self._budget
        if guide := loosen(self._hierarchy, start, budget):
            self._offer_within(guide, refinement.around_plan(guide, start, budget))
            self._widen(guide, exact.ValueFunction(guide, start, budget))

    def _widen(self, guide: Hierarchy, values: exact.ValueFunction) -> None:
        """Try a larger envelope for as long as the last one paid."""
        for states in refinement.ENVELOPE_STATES:
            before = self._best.cost
            envelope = refinement.around_optimum(guide, values, self._start, states, self._budget)
            self._offer_within(guide, envelope)
            if self._best.cost > before * (1 - WORTHWHILE_GAIN):
                return

    def _offer_within(self, guide: Hierarchy, envelope: Set[State]) -> None:
        """Only a certain policy is taken, since the envelope's edge is not truly a dead end."""
        model = self._analysis.model
        policy = refinement.refine(model, guide, envelope, self._start, self._budget)
        self._best.offer_actions(policy.get, "refinement by actions", may_fail=False)
