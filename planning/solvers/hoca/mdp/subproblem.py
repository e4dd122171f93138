"""A problem over a few variables, solved on demand for whichever states are asked about."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from planning.solvers.hoca.mdp import bellman
from planning.solvers.hoca.mdp.model import Mask, Option, Partial, State
from planning.solvers.hoca.mdp.space import MAX_STATES, Space, explore
from planning.solvers.outcome import Budget


class Advice(NamedTuple):
    option: Option | None  # None in a goal state or a dead end
    distance: float  # of the shortest route; infinite in a dead end
    certain: bool

    @property
    def is_dead(self) -> bool:
        return self.distance == math.inf


class Subproblem:
    """Advice has the highest goal probability and, within that, follows a shortest route.

    It depends only on the states that can be reached from the state in question, so what was
    asked before makes no difference.
    """

    def __init__(self, mask: Mask, options: Sequence[Option], goal: Partial) -> None:
        self.mask, self.options, self.goal = mask, options, goal
        self._known: dict[State, Advice] = {}
        self._unsafe: dict[State, set[str]] = defaultdict(set)

    def advice(self, state: State, budget: Budget) -> Advice:
        """Solves at one go for every state that this one can reach. Raises `TooLarge`."""
        state &= self.mask
        if state not in self._known:
            self._learn(self.space(state, budget), budget)
        return self._known[state]

    def permits(self, state: State, option: Option) -> bool:
        """False if the option is known to give up goal probability in this state."""
        return option.name not in self._unsafe.get(state & self.mask, ())

    def space(self, state: State, budget: Budget) -> Space:
        return explore([state & self.mask], self.options, self.goal, budget)

    def _learn(self, space: Space, budget: Budget) -> None:
        _, certain, safe = bellman.prospects(space, budget)
        sound = space.keep(safe)
        costs = sound.by_row(option.cost + option.typical_drive for option in sound.options)
        distances, policy = bellman.shortest_routes(sound, sound.is_goal, costs, budget)
        if len(self._known) > MAX_STATES:
            self._known.clear()
            self._unsafe.clear()
        for source, option in zip(space.source[~safe], space.option[~safe], strict=True):
            self._unsafe[space.states[source]].add(space.options[option].name)
        options = map(sound.chosen(policy).get, space.states)
        advice = map(Advice, options, distances.tolist(), certain.tolist())
        self._known.update(zip(space.states, advice, strict=True))
