"""Enumerates the reachable states of a ground problem, breadth first and a stretch at a time."""

from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from planning.solvers.hoca.mdp.model import Mask, State
from planning.solvers.hoca.mdp.space import Floats, Mdp, TooLarge
from planning.solvers.outcome import Budget
from planning.solvers.ppddl.ground import Action, Problem

MAX_BYTES = 1_500_000_000
"""For the explicit MDP and the work of solving it, by the estimates below."""

BYTES_PER_STATE = 200
BYTES_PER_ROW = 60
BYTES_PER_OUTCOME = 45
BYTES_PER_VARIANT_OUTCOME = 400

CHUNK_BITS = 10


class _Applicable:
    """Finds the applicable actions with one look-up for each few atoms of the state."""

    def __init__(self, actions: Sequence[Action], budget: Budget) -> None:
        self._tests = [action.precondition for action in actions]
        self._all = (1 << len(actions)) - 1
        self._readers: dict[Mask, list[int]] = defaultdict(list)
        for number, test in enumerate(self._tests):
            budget.check()
            for chunk in _chunks(test.true | test.false):
                self._readers[chunk].append(number)
        self._tables: list[tuple[Mask, dict[State, int]]] = [(c, {}) for c in self._readers]
        self.bytes = 0

    def __call__(self, state: State) -> Iterator[int]:
        passing = self._all
        for chunk, table in self._tables:
            if (known := table.get(state & chunk)) is None:
                known = table[state & chunk] = self._passing(chunk, state)
            passing &= known
        while passing:
            number = passing.bit_length() - 1
            passing ^= 1 << number
            if not self._tests[number].choices or self._tests[number].holds(state):
                yield number

    def _passing(self, chunk: Mask, state: State) -> int:
        """A bit for each action that these atoms do not rule out."""
        passing = np.ones(len(self._tests), dtype=bool)
        for number in self._readers[chunk]:
            true, false, _ = self._tests[number]
            passing[number] = not chunk & (true & ~state | false & state)
        self.bytes += BYTES_PER_STATE + (len(passing) + chunk.bit_length()) // 8
        return int.from_bytes(np.packbits(passing, bitorder="little").tobytes(), "little")


def _chunks(mask: Mask) -> Iterator[Mask]:
    while mask:
        yield (chunk := (1 << CHUNK_BITS) - 1 << (mask.bit_length() - 1) // CHUNK_BITS * CHUNK_BITS)
        mask &= ~chunk


class Explorer:
    """A *variant* is an action with its conditional effects decided. It is a row's `option`."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem, self._budget = problem, budget
        self._applicable = _Applicable(problem.actions, budget)
        self._reads = [action.effect.reads for action in problem.actions]
        self._variants: list[dict[State, tuple[int, list[tuple[Mask, Mask]]]]]
        self._variants = [{} for _ in problem.actions]
        self.states, self.numbers = [problem.init], {problem.init: 0}
        self.expanded = 0
        self.names: list[str] = []  # by variant, as are the next two
        self._costs: list[float] = []
        self._chances: list[list[float]] = []
        self._width = 1
        self._source, self._variant, self._successors = array("i"), array("i"), array("i")

    @property
    def is_complete(self) -> bool:
        return self.expanded == len(self.states)

    @property
    def is_full(self) -> bool:
        mask_bytes = len(self._problem.atoms) // 7
        by_state = len(self.states) * (BYTES_PER_STATE + mask_bytes)
        by_row = len(self._source) * (BYTES_PER_ROW + self._width * BYTES_PER_OUTCOME)
        by_variant = len(self.names) * self._width * (BYTES_PER_VARIANT_OUTCOME + 2 * mask_bytes)
        return by_state + by_row + by_variant + self._applicable.bytes > MAX_BYTES

    def expand(self, limit: int) -> None:
        """Go on until `limit` states are expanded, or all of them. Raises `TooLarge`."""
        while self.expanded < min(limit, len(self.states)):
            self._budget.check()
            if self.is_full:
                raise TooLarge
            if not self._problem.goal.holds(self.states[self.expanded]):
                self._add_rows(self.expanded)
            self.expanded += 1

    def mdp(self) -> Mdp:
        """States that are not yet expanded have no rows, and so pass for dead ends."""
        table = np.zeros((len(self._chances), self._width))
        for row, chances in zip(table, self._chances, strict=True):
            row[: len(chances)] = chances
        variant = np.array(self._variant, dtype=np.intp)
        counts = np.array([len(chances) for chances in self._chances], dtype=np.intp)[variant]
        listed, first = np.array(self._successors), counts.cumsum() - counts
        successors = np.empty((len(variant), self._width), dtype=np.intp)
        for column in range(self._width):
            self._budget.check()
            successors[:, column] = listed[first + column * (column < counts)]
        is_goal = np.fromiter(map(self._problem.goal.holds, self.states), bool)
        source = np.array(self._source, dtype=np.intp)
        return Mdp(is_goal, source, variant, successors, table[variant])

    def costs(self, mdp: Mdp) -> Floats:
        return np.array(self._costs, dtype=float)[mdp.option]

    def _add_rows(self, source: int) -> None:
        states, numbers, add_successor = self.states, self.numbers, self._successors.append
        state = states[source]
        for action in self._applicable(state):
            known = self._variants[action].get(state & self._reads[action])
            variant, changes = known or self._add_variant(action, state)
            self._source.append(source)
            self._variant.append(variant)
            for keep, add in changes:
                successor = state & keep | add
                if (number := numbers.get(successor)) is None:
                    number = numbers[successor] = len(states)
                    states.append(successor)
                add_successor(number)

    def _add_variant(self, action: int, state: State) -> tuple[int, list[tuple[Mask, Mask]]]:
        self._budget.check()
        name, _, effect = self._problem.actions[action]
        cost, chances = effect.outcomes(state)
        variant = len(self.names), [(~delete, add) for add, delete in chances]
        self._variants[action][state & self._reads[action]] = variant
        self.names.append(name)
        self._costs.append(cost)
        self._chances.append(list(chances.values()))
        self._width = max(self._width, len(chances))
        return variant
