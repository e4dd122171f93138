"""Local search over determinised plans, with the insertion of a unit as its only move.

A heuristic: it promises neither to find a plan nor that a plan is the cheapest.
"""

import math
import random
from collections.abc import Iterator, Sequence

from planning.solvers.hoca.abstraction.hierarchy import Table
from planning.solvers.hoca.abstraction.structure import Structure
from planning.solvers.hoca.heuristics.insertion import Inserter, Plan
from planning.solvers.hoca.mdp.model import State, union
from planning.solvers.hoca.mdp.subproblem import Subproblem
from planning.solvers.outcome import Budget

DISCOUNT = 0.25
"""A vehicle that pays for three parts but not for two is only tried if it first looks cheap."""

HOPELESS = 1.5
"""A start that costs this many times the best plan is not worth a descent."""

MAX_RUINED_UNITS = 3
PATIENCE_PER_UNIT = 4


class PlanSearch:
    """Its methods yield each plan that is cheaper than all before it."""

    def __init__(self, structure: Structure, start: State, budget: Budget) -> None:
        self._units = [unit for unit in structure.units if unit.options]
        self._structure, self._start, self._budget = structure, start, budget
        self._hierarchy = structure.hierarchy
        self._true = Inserter(structure, start)
        # The root that the fewest options need is the one that true prices tend to overlook.
        options = self._hierarchy.options
        roots = sorted(
            (root.mask for root in self._hierarchy.roots),
            key=lambda root: sum(1 for option in options if option.subgoal.mask & root),
        )
        self._pricings = [Inserter(structure, start, root, DISCOUNT) for root in roots]
        self._pricings.append(self._true)
        self._best: Plan | None = None
        self._best_cost = math.inf

    def from_each_start(self, fallback: Table) -> Iterator[Plan]:
        """Build a plan at each set of prices, then descend from each at true prices.

        Building fails when, say, the gripper starts full. The fallback's plan then stands in.
        """
        starts, order = [], self._hardest_first()
        for inserter in self._pricings:
            plan = self._rebuild((), order, inserter) or self._adapt(fallback, inserter)
            if plan and plan not in starts:
                starts.append(plan)
                yield from self._record(plan)
        for plan in sorted(starts, key=self._true.cost):
            if self._true.cost(plan) <= HOPELESS * self._best_cost:
                for better in self._descend(plan, self._true):
                    yield from self._record(better)

    def ruin_and_recreate(self) -> Iterator[Plan]:
        """Take a few units out of the best plan and put them back, until that stops paying."""
        rng, failures, patience = random.Random(0), 0, PATIENCE_PER_UNIT * len(self._units)
        while self._best and len(self._units) > 1 and failures < patience:
            count = rng.randint(2, min(MAX_RUINED_UNITS, len(self._units)))
            units = rng.sample(self._units, count)
            inserter = rng.choice(self._pricings)
            before = self._best_cost
            if plan := self._rebuild(self._best, units, inserter):
                for better in self._descend(plan, self._true, units):
                    yield from self._record(better)
            failures = 0 if self._best_cost < before else failures + 1

    def _hardest_first(self) -> list[Subproblem]:
        """Within each layer, the units with most to do lay down trips for the rest to share."""

        def work(unit: Subproblem) -> float:
            return unit.advice(self._start, self._budget).distance

        layers = (sorted(layer, key=work, reverse=True) for layer in self._structure.unit_layers)
        return [unit for layer in layers for unit in layer if unit.options]

    def _record(self, plan: Plan) -> Iterator[Plan]:
        if (cost := self._true.cost(plan)) < self._best_cost - 1e-6 and self._is_valid(plan):
            self._best, self._best_cost = plan, cost
            yield plan

    def _is_valid(self, plan: Plan) -> bool:
        state = self._start
        for option in plan:
            if not option.pre.holds(state):
                return False
            state = option.likely_effect.apply(state)
        return self._hierarchy.goal.holds(state)

    def _rebuild(self, plan: Plan, units: Sequence[Subproblem], inserter: Inserter) -> Plan | None:
        """Remove the units and insert them in turn, postponing any that does not fit yet."""
        waiting = list(units)
        removed = union(unit.mask for unit in units)
        plan = tuple(option for option in plan if not option.writes & removed)
        while waiting:
            ignored = union(unit.mask for unit in waiting)
            for unit in waiting:
                if (woven := inserter.insert(plan, unit, ignored, self._budget)) is not None:
                    break
            else:
                return None
            plan = woven
            waiting.remove(unit)
        return plan

    def _descend(
        self, plan: Plan, inserter: Inserter, units: Sequence[Subproblem] = ()
    ) -> Iterator[Plan]:
        """The plan, and each gain from reinserting units in turn until none of them gains."""
        yield plan
        turn = list(units or self._units)
        untried = len(turn)
        while untried:
            turn.append(unit := turn.pop(0))
            untried -= 1
            if better := inserter.insert(plan, unit, 0, self._budget, inserter.cost(plan) - 1e-6):
                plan, untried = better, len(turn) - 1
                yield plan

    def _adapt(self, table: Table, inserter: Inserter) -> Plan | None:
        """The table's likeliest run, improved at the inserter's prices."""
        steps, state = {}, self._start & self._hierarchy.outer_mask
        while state in table and state not in steps:
            steps[state] = option = table[state]
            state = option.outcomes[0][1].apply(state)
        if not self._hierarchy.goal.holds(state):
            return None
        *_, plan = self._descend(tuple(steps.values()), inserter)
        return plan
