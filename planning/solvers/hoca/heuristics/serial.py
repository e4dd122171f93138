"""A quick policy for any state: finish the stages one after another.

A stage changes only itself, the hubs and stages that come later, so no finished stage is undone
(the ordered monotonicity of causal-graph abstractions). No trips are shared, so this is a first
answer and a way home from unforeseen states, not a cheap policy.
"""

from planning.solvers.hoca.abstraction.hierarchy import Table
from planning.solvers.hoca.abstraction.structure import Structure
from planning.solvers.hoca.mdp.model import Option, OptionIndex, State
from planning.solvers.hoca.mdp.space import MAX_STATES, TooLarge
from planning.solvers.hoca.mdp.subproblem import Subproblem
from planning.solvers.outcome import Budget

MAX_CLEARING_STEPS = 2
MAX_REHEARSED_STATES = 20_000


class SerialPolicy:
    """A function of the outer state that never goes round for ever.

    The first of these rules that applies decides, and none leads back to a later one:

    1. Follow the stages, if a rehearsal of every outcome ends in the goal.
    2. Take the fewest steps that are sure to make rule 1 apply, such as emptying a gripper.
    3. Solve all the outer variables together.

    The goal probability is the highest possible, with one exception. Where rule 3 could not fit
    in memory and risk is proven unavoidable, a rehearsal may also end in proven dead ends.
    """

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.hierarchy = hierarchy = structure.hierarchy
        self.whole = Subproblem(hierarchy.outer_mask, hierarchy.options, hierarchy.goal)
        self._is_large = hierarchy.model.size(hierarchy.outer_mask) > MAX_STATES
        by_effort = sorted(hierarchy.options, key=lambda o: o.cost + o.typical_drive)
        self._index = OptionIndex(by_effort)
        self._sure: Table = {}  # the latest rehearsal that could not fail

    def option(self, state: State, budget: Budget) -> Option | None:
        """What to do in an outer state short of the goal; None in a dead end. Raises `TooLarge`."""
        if self.is_rehearsed(state):
            return self._sure[state]
        if self.structure.is_doomed(state, budget):
            return None
        may_fail = self.structure.is_at_risk(state, budget)
        if self._is_large or not may_fail:
            if self._rehearse(state, may_fail, budget):
                return self._staged(state, budget)
            for steps in range(1, MAX_CLEARING_STEPS + 1):
                if option := self._clear(state, steps, may_fail, budget):
                    return option
        return self.whole.advice(state, budget).option

    def is_rehearsed(self, state: State) -> bool:
        return state in self._sure

    def extend(self, table: Table, start: State, budget: Budget) -> Table:
        """Add every state that this policy can reach from `start` before it meets the table."""
        pending = [start]
        while pending:
            budget.check()
            state = pending.pop()
            if state in table or self.hierarchy.goal.holds(state):
                continue
            if len(table) > MAX_STATES:
                raise TooLarge
            if option := self.option(state, budget):
                table[state] = option
                pending.extend(successor for _, successor in option.successors(state))
        return table

    def _staged(self, state: State, budget: Budget) -> Option | None:
        stage = next(stage for stage in self.structure.stages if not stage.goal.holds(state))
        return stage.advice(state, budget).option

    def _rehearse(self, start: State, may_fail: bool, budget: Budget) -> bool:
        visited: Table = {}
        pending, succeeded, failed = [start], False, False
        while pending:
            budget.check()
            if (state := pending.pop()) in visited:
                continue
            if self.hierarchy.goal.holds(state):
                succeeded = True
            elif may_fail and self.structure.is_doomed(state, budget):
                failed = True
            elif len(visited) < MAX_REHEARSED_STATES and (option := self._staged(state, budget)):
                visited[state] = option
                pending.extend(successor for _, successor in option.successors(state))
            else:
                return False
        if not failed:
            self._sure = visited
        return succeeded

    def _clear(self, state: State, steps: int, may_fail: bool, budget: Budget) -> Option | None:
        for option in self._index.applicable(state):
            if all(
                self._rehearse(after, may_fail, budget)
                or (steps > 1 and self._clear(after, steps - 1, may_fail, budget))
                for _, after in option.successors(state)
            ):
                return option
        return None
