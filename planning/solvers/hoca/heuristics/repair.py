"""From a determinised plan to a policy that also answers for the plan's side outcomes."""

from collections.abc import Iterator
from heapq import heappop, heappush

from planning.solvers.hoca.abstraction.hierarchy import Table
from planning.solvers.hoca.heuristics.insertion import Plan
from planning.solvers.hoca.heuristics.serial import SerialPolicy
from planning.solvers.hoca.mdp.model import Option, OptionIndex, State
from planning.solvers.hoca.mdp.space import MAX_STATES, TooLarge
from planning.solvers.outcome import Budget

MAX_DETOUR_NODES = 2_000


class Repairer:
    """Closes a plan under all outcomes, by the cheapest detour from each back into the table.

    An entry is added only with a path to the goal and is never replaced, so the policy cannot
    go round for ever. The only states that it reaches and leaves out are proven dead ends.
    """

    def __init__(
        self, serial: SerialPolicy, budget: Budget, max_nodes: int = MAX_DETOUR_NODES
    ) -> None:
        self._serial, self._structure, self._budget = serial, serial.structure, budget
        self._hierarchy, self._max_nodes = serial.hierarchy, max_nodes
        self._index = OptionIndex(self._hierarchy.options)

    def close(self, start: State, plan: Plan) -> Table:
        """With an empty plan, the way to the goal is itself the first detour."""
        table: Table = {}
        pending = [start, *self._enter(table, start, plan)]
        for state in pending:  # the list grows with each detour
            outer = state & self._hierarchy.outer_mask
            if self._is_settled(table, outer):
                continue
            if len(table) > MAX_STATES:
                raise TooLarge
            if detour := self._detour(table, state):
                pending += self._enter(table, state, detour)
            else:
                self._serial.extend(table, outer, self._budget)
        return table

    def _is_settled(self, table: Table, outer: State) -> bool:
        return outer in table or self._hierarchy.goal.holds(outer)

    def _enter(self, table: Table, state: State, plan: Plan) -> list[State]:
        """Add a plan's steps, a repeated state keeping its last, and list their side outcomes."""
        sides = []
        for option in plan:
            table[state & self._hierarchy.outer_mask] = option
            state, *others = (to for _, to in option.successors(option.subgoal.apply(state)))
            sides += others
        return sides

    def _detour(self, table: Table, start: State) -> Plan | None:
        frontier: list[tuple[float, int, State, Plan]] = [(0.0, 0, start, ())]
        seen, pushed = set(), 0
        while frontier and pushed < self._max_nodes:
            self._budget.check()
            spent, _, state, path = heappop(frontier)
            outer = state & self._hierarchy.outer_mask
            if self._is_settled(table, outer):
                return path
            if outer not in seen:
                seen.add(outer)
                for cost, option in self._choices(state):
                    pushed += 1
                    after = option.likely_effect.apply(state)
                    heappush(frontier, (spent + cost, pushed, after, (*path, option)))
        return None

    def _choices(self, state: State) -> Iterator[tuple[float, Option]]:
        for option in self._index.applicable(state):
            if self._structure.permits(state, option):
                yield option.likely_cost + self._hierarchy.drive_cost(state, option.subgoal), option
