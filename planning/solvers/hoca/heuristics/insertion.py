"""The cheapest way to weave one unit's options into a plan, by A*.

Plans are determinised: each option has its likeliest outcome. Batching needs no rule of its own,
because riding on a trip that is already in the plan is cheap.
"""

import math
from collections.abc import Callable, Mapping
from heapq import heappop, heappush
from typing import Generic, NamedTuple, TypeVar

from planning.solvers.hoca.abstraction.structure import Structure
from planning.solvers.hoca.mdp.model import Mask, Option, OptionIndex, Partial, State, union
from planning.solvers.hoca.mdp.subproblem import Subproblem
from planning.solvers.outcome import Budget

MAX_NODES = 300_000

Plan = tuple[Option, ...]
Key = TypeVar("Key")
Value = TypeVar("Value")


class Memo(dict[Key, Value], Generic[Key, Value]):
    """Computes what it lacks. A hit costs a plain look-up, which the search loop relies on."""

    def __init__(self, compute: Callable[[Key], Value]) -> None:
        self._compute = compute

    def __missing__(self, key: Key) -> Value:
        value = self[key] = self._compute(key)
        return value


class _Move(NamedTuple):
    option: Option
    keep: Mask
    bits: int
    cost: float
    fares: Mapping[State, float]  # of its drive, by where the roots are


class _Stop(NamedTuple):
    """A position in the skeleton, and a lower bound on the cost of the skeleton from there."""

    move: _Move | None
    pre: Partial
    fares: Mapping[State, float]  # to each root's next appointment
    rest: float  # of everything after those drives


class Inserter:
    """Inserts units into plans from one start, with the drives of the `cheap` roots discounted."""

    def __init__(
        self, structure: Structure, start: State, cheap: Mask = 0, discount: float = 1.0
    ) -> None:
        self.structure, self.hierarchy, self.start = structure, structure.hierarchy, start
        self._cheap, self._discount = cheap, discount
        self._fares: Memo[Partial, Memo[State, float]] = Memo(self._fares_to)
        self._moves = Memo(self._move)

    def cost(self, plan: Plan) -> float:
        first = self._stops(plan, 0)[0]
        return first.fares[self.start & self.hierarchy.root_mask] + first.rest

    def insert(
        self, plan: Plan, unit: Subproblem, ignored: Mask, budget: Budget, bound: float = math.inf
    ) -> Plan | None:
        """Replace the unit's steps, keeping the others, the *skeleton*, in their order.

        Preconditions and goals on `ignored` variables are left to a later insertion. The result
        is the cheapest such plan, or None if none below `bound` turns up within MAX_NODES.
        """
        checked = ~ignored | unit.mask
        stops = self._stops(tuple(o for o in plan if not o.writes & unit.mask), checked)
        reads, moves = self._unit_moves(unit, checked)
        to_go = Memo[State, float](lambda local: unit.advice(local, budget).distance)
        roots, own = self.hierarchy.root_mask, unit.mask
        # Nodes are (position, state). Each holds its cost, its parent and the option between.
        reached: dict[tuple[int, State], tuple[float, tuple[int, State], Option | None]]
        reached = {(0, self.start): (0.0, (0, self.start), None)}
        frontier = [(0.0, 0, 0.0, self.start)]
        while frontier and len(reached) < MAX_NODES:
            _, lateness, spent, state = heappop(frontier)
            node = position, _ = -lateness, state
            if spent > reached[node][0]:
                continue
            budget.check()
            stop, choices = stops[position], [(position, moves[state & reads])]
            if stop.pre.holds(state):
                if stop.move is None:
                    return _trace(reached, node)
                choices.append((position + 1, [stop.move]))
            for ahead, candidates in choices:
                _, _, onward, rest = stops[ahead]
                for option, keep, bits, cost, fares in candidates:
                    after, total = state & keep | bits, spent + cost + fares[state & roots]
                    estimate = total + to_go[after & own] + onward[after & roots] + rest
                    known = reached.get((ahead, after))
                    if estimate < bound and (known is None or total < known[0] - 1e-9):
                        reached[ahead, after] = total, node, option
                        # Rounded, so that ties are ties and go to the later position.
                        heappush(frontier, (round(estimate, 6), -ahead, total, after))
        return None

    def _stops(self, skeleton: Plan, checked: Mask) -> list[_Stop]:
        """The last stop has no move, and the goal for its precondition."""
        due, rest = self.hierarchy.parking, 0.0
        stops = [_Stop(None, self.hierarchy.goal.within(checked), self._fares[due], rest)]
        for option in reversed(skeleton):
            here = option.subgoal
            rest += option.likely_cost + self._fares[due.within(here.mask)][here.bits]
            due = Partial(due.mask | here.mask, here.apply(due.bits))
            pre = option.pre.within(checked)
            stops.append(_Stop(self._moves[option], pre, self._fares[due], rest))
        return stops[::-1]

    def _unit_moves(
        self, unit: Subproblem, checked: Mask
    ) -> tuple[Mask, Mapping[State, list[_Move]]]:
        """The variables that decide which of the unit's options apply, and those options."""
        options = [option for option in self.hierarchy.options if option.writes & unit.mask]
        index = OptionIndex(options, checked)
        reads = unit.mask | checked & union(option.pre.mask for option in options)
        return reads, Memo(
            lambda state: [
                self._moves[o] for o in index.applicable(state) if unit.permits(state, o)
            ]
        )

    def _move(self, option: Option) -> _Move:
        mask, bits = option.likely_effect
        return _Move(option, ~mask, bits, option.likely_cost, self._fares[option.subgoal])

    def _fares_to(self, subgoal: Partial) -> Memo[State, float]:
        cheap, dear = subgoal.within(self._cheap), subgoal.within(~self._cheap)
        drive = self.hierarchy.drive_cost
        return Memo(lambda state: drive(state, dear) + self._discount * drive(state, cheap))


def _trace(
    reached: Mapping[Key, tuple[float, Key, Option | None]],
    node: Key,
) -> Plan:
    steps = []
    while option := reached[node][2]:
        steps.append(option)
        node = reached[node][1]
    return tuple(steps[::-1])
