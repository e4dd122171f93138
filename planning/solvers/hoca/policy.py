"""The policy that a caller holds: stored tables, and planning again outside them."""

import math
from collections.abc import Mapping
from typing import Any

from planning.solvers.hoca import storage
from planning.solvers.hoca.abstraction.hierarchy import Table
from planning.solvers.hoca.analysis import Analysis
from planning.solvers.hoca.infeasible import never_achieved
from planning.solvers.hoca.mdp.model import Option, State
from planning.solvers.outcome import Budget
from planning.solvers.rmdp import Facts, Problem

# An answer must not depend on the clock, so only memory limits the work of planning again.
UNLIMITED = Budget(math.inf)


class DeadEnd(Exception):
    """The goal cannot be reached from this state."""


class Policy:
    """A function from states to actions. Not safe to share between threads.

    It looks in `actions`, by whole state; then in `options`, by outer state, wherever the roots
    are; and then plans again. Neither table ever leads out of itself, short of the goal or a dead
    end, so the three cannot send a run round in circles.
    """

    def __init__(
        self, problem: Problem, analysis: Analysis, options: Table, actions: dict[State, Option]
    ) -> None:
        self._problem, self._home = problem, analysis
        self._options, self._actions = options, actions
        self._latest = analysis

    def action(self, state: Facts) -> str | None:
        """The name of the action to take, or None in a goal state.

        Raises `DeadEnd` if the goal is out of reach, `ValueError` if this is no state of the
        problem, and `TooLarge` if memory does not suffice to tell.
        """
        _check_state(self._problem, state)
        if self._problem.is_goal(state):
            return None
        action = self._look_up(state) or self._plan_again(state)
        if action is None:
            raise DeadEnd("the goal cannot be reached from this state")
        return action.name

    def to_data(self) -> dict[str, Any]:
        """Plain JSON, which `restore` opens in this release and in every later one."""
        model, outer = self._home.model, self._home.hierarchy.outer_mask
        return storage.StoredPolicy(
            problem=storage.fingerprint(self._problem),
            start=self._home.facts,
            options=storage.StoredTable.of(self._options, model.variables_in(outer)),
            actions=storage.StoredTable.of(self._actions, model.variables_in(-1)),
        ).model_dump(mode="json")

    def _look_up(self, facts: Facts) -> Option | None:
        model, hierarchy = self._home.model, self._home.hierarchy
        if not model.covers(facts):
            return None
        state = model.pack(facts)
        if state in self._actions:
            return self._actions[state]
        option = self._options.get(state & hierarchy.outer_mask)
        if (option or hierarchy.goal.holds(state)) and hierarchy.covers(state):
            return hierarchy.next_action(state, option)
        return None

    def _plan_again(self, facts: Facts) -> Option | None:
        if not self._latest.model.covers(facts):
            self._latest = Analysis(self._problem, facts, UNLIMITED)
        state = self._latest.model.pack(facts)
        serial = self._latest.serial(state, UNLIMITED)
        hierarchy = serial.hierarchy
        if hierarchy.goal.holds(state):
            return hierarchy.next_action(state, None)
        outer = state & hierarchy.outer_mask
        if not serial.is_rehearsed(outer) and never_achieved(self._problem, facts):
            return None  # spares an exhaustive search for the same answer
        option = serial.option(outer, UNLIMITED)
        return option and hierarchy.next_action(state, option)


def restore(problem: Problem, data: Mapping[str, Any]) -> Policy:
    """The policy that wrote `data`. Raises `ValueError` if that is damaged or for another problem.

    The problem's `init` may differ from the one that was solved.
    """
    stored = storage.read(problem, data)
    _check_state(problem, stored.start)
    analysis = Analysis(problem, stored.start, UNLIMITED)
    model, hierarchy = analysis.model, analysis.hierarchy
    options = stored.options.unpack(model.variables_in(hierarchy.outer_mask), hierarchy.options)
    actions = stored.actions.unpack(model.variables_in(-1), model.actions)
    return Policy(problem, analysis, options, actions)


def _check_state(problem: Problem, state: Facts) -> None:
    for name, values in problem.variables.items():
        if name not in state:
            raise ValueError(f"the state gives no value for {name}")
        if state[name] not in values:
            raise ValueError(f"{state[name]!r} is not a value of {name}")
