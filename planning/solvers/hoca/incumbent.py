"""The best policy so far. Every method's answer is evaluated exactly before it is believed."""

import math
from collections.abc import Callable

from planning.solvers.hoca.abstraction.hierarchy import Table
from planning.solvers.hoca.analysis import Analysis
from planning.solvers.hoca.mdp import chain
from planning.solvers.hoca.mdp.chain import Score, Step
from planning.solvers.hoca.mdp.model import Option, State
from planning.solvers.outcome import Budget


class Incumbent:
    """Keeps only the states that a policy reaches, as its score vouches for no others."""

    def __init__(
        self, analysis: Analysis, budget: Budget, on_gain: Callable[[Score, str], None]
    ) -> None:
        self.score: Score | None = None
        self.is_optimal = False
        self.lower_bound: float | None = None  # on the cost of a policy that cannot fail
        self.options: Table = {}
        self.actions: dict[State, Option] = {}
        self._analysis, self._budget, self._on_gain = analysis, budget, on_gain

    @property
    def cost(self) -> float:
        return self.score.expected_cost if self.score else math.inf

    def offer_options(self, table: Table, method: str, *, may_fail: bool = True) -> None:
        """Consider a policy over outer states. Those that it reaches and lacks must be dead."""
        hierarchy, used = self._analysis.hierarchy, {}

        def step(state: State) -> Step:
            if hierarchy.goal.holds(state):
                return Step(hierarchy.drive_cost(state, hierarchy.parking), succeeds=True)
            if (outer := state & hierarchy.outer_mask) not in table:
                return Step()
            used[outer] = option = table[outer]
            cost = hierarchy.drive_cost(state, option.subgoal) + option.cost
            return Step(cost, option.successors(option.subgoal.apply(state)))

        score = chain.evaluate(self._analysis.start, step, self._budget)
        if (may_fail or score.is_certain) and self._is_gain(score):
            self.score, self.options, self.actions = score, used, {}
            self._on_gain(score, method)

    def offer_actions(
        self, choose: Callable[[State], Option | None], method: str, *, may_fail: bool = True
    ) -> Score:
        """Consider a policy over whole states, which chooses None in a dead end."""
        goal, used = self._analysis.model.goal, {}

        def step(state: State) -> Step:
            if goal.holds(state):
                return Step(succeeds=True)
            if (action := choose(state)) is None:
                return Step()
            used[state] = action
            return Step(action.cost, action.successors(state))

        score = chain.evaluate(self._analysis.start, step, self._budget)
        if (may_fail or score.is_certain) and self._is_gain(score):
            # The options stay: they serve runs that begin with the roots elsewhere.
            self.score, self.actions = score, used
            self._on_gain(score, method)
        return score

    def _is_gain(self, score: Score) -> bool:
        return self.score is None or score.beats(self.score)
