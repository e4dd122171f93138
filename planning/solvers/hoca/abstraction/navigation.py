"""The lowest layer: policies that take a root variable, such as a vehicle, to a target value."""

from dataclasses import dataclass, replace

import numpy as np

from planning.solvers.hoca.abstraction.cache import ArrayCache, Arrays
from planning.solvers.hoca.mdp import bellman
from planning.solvers.hoca.mdp.model import Model, Option, State, Variable
from planning.solvers.hoca.mdp.space import Floats, Space, explore
from planning.solvers.outcome import Budget

ROUTES = ArrayCache(max_bytes=4_000_000)
"""Routes depend only on the cell, so all the orders that a process plans share them."""


@dataclass(frozen=True)
class Route:
    """The best certain way to one target, from each value that has one."""

    costs: dict[int, float]
    moves: dict[int, Option]
    possible_from: frozenset[int]  # with any probability above 0


class Navigator:
    """Optimal routes for a variable that depends on no other, to each value that is asked of it."""

    def __init__(self, model: Model, variable: Variable, budget: Budget) -> None:
        self.mask = variable.mask
        moves = [action for action in model.actions if action.writes == self.mask]
        asked = [action.pre for action in model.actions if action.writes != self.mask]
        targets = {f.bits & self.mask for f in (*asked, model.goal) if f.mask & self.mask}
        lanes = explore(variable.values, moves, None, budget)
        self.routes = {target: _route(lanes, target, budget) for target in sorted(targets)}
        self.never_slips = all(len(move.outcomes) == 1 for move in moves)

    def tour(self, state: State) -> frozenset[int] | None:
        """The targets within reach, if they can be visited for certain and in any order."""
        here = state & self.mask
        targets = frozenset(t for t, route in self.routes.items() if here in route.possible_from)
        stops = targets | {here}
        return targets if all(stops <= self.routes[t].costs.keys() for t in targets) else None


def _route(lanes: Space, target: int, budget: Budget) -> Route:
    values = np.array(lanes.states, dtype=object)
    lanes = replace(lanes, is_goal=values == target)
    fares = lanes.by_row(move.cost for move in lanes.options)
    # Numbers alone make the key, as each order packs the same cell's states in its own way.
    content = lanes.is_goal, lanes.source, lanes.successors, lanes.chances, fares
    alive, certain, costs, policy = ROUTES.get(content, lambda: _solve(lanes, fares, budget))
    return Route(
        costs=dict(zip(values[certain], costs[certain].tolist(), strict=True)),
        moves=lanes.chosen(policy),
        possible_from=frozenset(values[alive]),
    )


def _solve(lanes: Space, fares: Floats, budget: Budget) -> Arrays:
    alive, certain, safe = bellman.prospects(lanes, budget)
    sure = safe & certain[lanes.source]
    costs, policy = bellman.least_costs(lanes.keep(sure), fares[sure], budget)
    rows = np.append(np.flatnonzero(sure), -1)  # so that -1, for no move, stays -1
    return alive, certain, np.maximum(costs, 0), rows[policy]
