"""Options (Definition 3), and Q-learning for the Semi-MDPs that they induce (Algorithm 3).

Three slips in the paper are put right. Cost is minimised, and not discounted. Each option has an
estimate of its own, because the least of single samples is biased. The step size decays, because
otherwise the error never falls below a threshold.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from planning.solvers.hoca.mdp.model import Mask, Option, Partial, State
from planning.solvers.hoca.mdp.space import MAX_STATES, TooLarge
from planning.solvers.outcome import Budget

HALF_STEP_FALLS = 4
"""A state's step size is a half once its value has fallen this often.

Values climb from 0 and fall only by noise, so counting visits instead would stall the climb.
"""

TRUSTED_VISITS = 15

THRESHOLD = 0.02
"""An episode is calm if it changes no value by more than this share of its start's value."""

CALM_EPISODES = 30
MAX_EPISODE_STEPS = 5_000
MAX_GREEDY_STEPS = 200
MAX_WALK_STEPS = 20


class Run(NamedTuple):
    end: State
    cost: float  # infinite if the run failed


@dataclass(frozen=True, eq=False)
class HierarchicalOption:
    """Follow the subtask's policy to its subgoal, then call the father, down to the action."""

    action: Option
    pre: Partial
    father: "HierarchicalOption | None" = None
    subtask: "Subtask | None" = None

    @property
    def variables(self) -> Mask:
        return self.action.pre.mask | self.action.writes

    def sample(self, state: State, rng: Random) -> Run:
        """One pass through the execution tree of Figure 9."""
        if self.subtask and self.father:
            state, cost = self.subtask.run(state)
            if cost < math.inf:
                state, rest = self.father.sample(state, rng)
                cost += rest
            return Run(state, cost)
        draw = rng.random()
        for p, effect in self.action.outcomes:  # noqa: B007 (the last takes up any rounding)
            if (draw := draw - p) < 0:
                break
        return Run(effect.apply(state), self.action.cost)


@dataclass(slots=True)
class _Estimates:
    """What is known of one state."""

    options: list[HierarchicalOption]
    q: list[float]
    visits: int = 0
    falls: int = 0
    value: float = 0.0
    best: int = 0


class Subtask:
    """The SMDP of Definition 7: reach `goal` with `options`, seeing only the variables in `scope`.

    An option that was once seen to fail is never chosen again. Where the goal is out of reach
    within the scope, the `wider` subtask takes over.
    """

    def __init__(
        self,
        scope: Mask,
        options: Sequence[HierarchicalOption],
        goal: Partial,
        rng: Random,
        budget: Budget,
        wider: "Subtask | None" = None,
    ) -> None:
        self.goal, self._scope, self._wider = goal, scope, wider
        self._options = [option for option in options if not option.variables & ~scope]
        # Learning charges this for a free step, or a free cycle would pass for a solution.
        self._least_cost = min((o.action.cost for o in options if o.action.cost), default=1.0)
        self._rng, self._budget = rng, budget
        self._known: dict[State, _Estimates] = {}
        self._calm_episodes = 0

    @property
    def has_converged(self) -> bool:
        return self._calm_episodes >= CALM_EPISODES

    def value(self, state: State) -> float:
        known = self._known.get(state & self._scope)
        return known.value if known else 0.0

    def train(self, start: State) -> None:
        """Lines 2 and 3: episodes from random states, until the values settle."""
        while not self.has_converged:
            self.episode(self._random_state(start))

    def _random_state(self, state: State) -> State:
        """The end of a random walk, since most combinations of values can never occur."""
        for _ in range(self._rng.randrange(MAX_WALK_STEPS)):
            if options := self._estimates(state).options:
                state = self._rng.choice(options).sample(state, self._rng).end
        return state

    def episode(self, start: State) -> Run:
        """Lines 4 to 11. Values start at 0, and that optimism is all the exploration there is."""
        state, total, error = start, 0.0, 0.0
        for _ in range(MAX_EPISODE_STEPS):
            self._budget.check()
            if self.goal.holds(state) or total == math.inf:
                break
            before = self.value(state)
            after, cost = self._update(state)
            if cost < math.inf:
                error = max(error, abs(self.value(state) - before))
            state, total = after, total + cost
        is_calm = error <= THRESHOLD * self.value(start)
        self._calm_episodes = self._calm_episodes + 1 if is_calm else 0
        return Run(state, total if self.goal.holds(state) else math.inf)

    def run(self, state: State) -> Run:
        run = self._follow(state)
        return self._wider.run(state) if self._wider and run.cost == math.inf else run

    def choose(self, state: State) -> HierarchicalOption | None:
        """Line 13, after a trial run that learns whatever it finds missing."""
        if self._follow(state).cost == math.inf:
            return self._wider.choose(state) if self._wider else None
        known = self._estimates(state)
        return known.options[known.best]

    def _follow(self, state: State) -> Run:
        """Act greedily, but go back to learning in a new state or when going round in circles."""
        total, (mask, bits) = 0.0, self.goal
        for _ in range(MAX_GREEDY_STEPS):
            if state & mask == bits or total == math.inf:
                return Run(state, total)
            known = self._known.get(state & self._scope)
            if not known or known.visits < TRUSTED_VISITS or known.value == math.inf:
                break
            state, cost = known.options[known.best].sample(state, self._rng)
            total += cost
        state, cost = self.episode(state)
        return Run(state, total + cost)

    def _update(self, state: State) -> Run:
        """Try each applicable option once, and go on with the outcome of the best."""
        known = self._estimates(state)
        step = HALF_STEP_FALLS / (HALF_STEP_FALLS + known.falls)
        runs = [Run(state, math.inf)] * len(known.options)
        for n, option in enumerate(known.options):
            if known.q[n] < math.inf:
                runs[n] = end, cost = option.sample(state, self._rng)
                known.q[n] += step * ((cost or self._least_cost) + self.value(end) - known.q[n])
        known.visits += 1
        before, known.value = known.value, min(known.q, default=math.inf)
        known.falls += known.value < before
        if known.value == math.inf:
            return Run(state, math.inf)
        known.best = known.q.index(known.value)
        return runs[known.best]

    def _estimates(self, state: State) -> _Estimates:
        if (known := self._known.get(state & self._scope)) is None:
            if len(self._known) > MAX_STATES:
                raise TooLarge
            options = [option for option in self._options if option.pre.holds(state)]
            known = self._known[state & self._scope] = _Estimates(options, [0.0] * len(options))
        return known
