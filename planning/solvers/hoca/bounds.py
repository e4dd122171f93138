"""A lower bound on the expected cost of every policy that is certain to reach the goal.

A projection ignores all but a few variables, so its optimum is no more than the true one. The
optima of several projections may be added if no action is charged in more than one of them (a
zero-one cost partitioning). Here each unit pays for its own work, and each root for its drives.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

from planning.solvers.hoca.abstraction.structure import Structure
from planning.solvers.hoca.mdp import bellman
from planning.solvers.hoca.mdp.model import Mask, Model, Option, State
from planning.solvers.hoca.mdp.space import TooLarge, explore
from planning.solvers.outcome import Budget

MAX_PROJECTED_STATES = 20_000


class LowerBound:
    """Admissible, up to rounding. `value` holds from the start, and only ever rises."""

    def __init__(self, structure: Structure, start: State, budget: Budget) -> None:
        self._model: Model = structure.hierarchy.model
        self._start, self._budget = start, budget
        self._units = [unit.mask for unit in structure.units]
        self._work = 0.0
        self._travel = {root.mask: 0.0 for root in structure.hierarchy.roots}

    @property
    def value(self) -> float:
        return self._work + sum(self._travel.values())

    def add_work(self) -> None:
        """What each unit costs if the vehicles come for nothing. Call this once."""
        unpaid = set(self._model.actions)
        for unit in self._units:
            own = {action for action in unpaid if action.writes & unit}
            unpaid -= own
            self._work += self._optimum(unit, own)

    def add_travel(self) -> None:
        """What each root must drive for the units that need it most, taken together."""
        for root in self._travel:
            moves = {action for action in self._model.actions if action.writes == root}
            alone = {unit: self._optimum(root | unit, moves) for unit in self._units}
            pattern = self._fill(root, sorted(alone, key=alone.__getitem__, reverse=True))
            self._travel[root] = max(alone.values(), default=0.0)
            self._travel[root] = max(self._travel[root], self._optimum(pattern, moves))

    def _fill(self, pattern: Mask, units: Sequence[Mask]) -> Mask:
        for unit in units:
            if self._model.size(pattern | unit) <= MAX_PROJECTED_STATES:
                pattern |= unit
        return pattern

    def _optimum(self, pattern: Mask, charged: Collection[Option]) -> float:
        actions = [
            replace(action.project(pattern), cost=action.cost if action in charged else 0.0)
            for action in self._model.actions
            if action.writes & pattern
        ]
        start, goal = self._start & pattern, self._model.goal.within(pattern)
        try:
            space = explore([start], actions, goal, self._budget, MAX_PROJECTED_STATES)
        except TooLarge:
            return 0.0
        space = space.keep(bellman.prospects(space, self._budget).safe)
        costs, _ = bellman.least_costs(space, space.by_row(a.cost for a in actions), self._budget)
        return max(0.0, float(costs[0]))
