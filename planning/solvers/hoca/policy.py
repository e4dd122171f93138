"""The policy that a caller holds: stored tables, and planning again outside them."""

import hashlib
import json
import math
from collections.abc import Mapping
from typing import Any, Literal

from planning.solvers import documents
from planning.solvers.hoca.analysis import Analysis
from planning.solvers.hoca.hierarchy import Table
from planning.solvers.hoca.infeasible import never_achieved
from planning.solvers.hoca.model import Option, State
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
        self, problem: Problem, analysis: Analysis, options: Table, actions: Mapping[State, Option]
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
        """Plain JSON for `restore`."""
        return {
            "version": 1,
            "problem": _fingerprint(self._problem),
            "start": dict(self._home.facts),
            "options": _to_lists(self._options),
            "actions": _to_lists(self._actions),
        }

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


class _Stored(documents.Strict):
    version: Literal[1]
    problem: str
    start: dict[str, str]
    options: dict[str, list[str]]
    actions: dict[str, list[str]]


def restore(problem: Problem, data: Mapping[str, Any]) -> Policy:
    """The policy that wrote `data`. Raises `ValueError` if that is damaged or for another problem.

    The problem's `init` may differ from the one that was solved.
    """
    stored = documents.validate(_Stored, data, "the stored policy")
    if stored.problem != _fingerprint(problem):
        raise ValueError("the stored policy was made for another problem")
    _check_state(problem, stored.start)
    analysis = Analysis(problem, stored.start, UNLIMITED)
    options = _from_lists(stored.options, analysis.hierarchy.options)
    return Policy(problem, analysis, options, _from_lists(stored.actions, analysis.model.actions))


def _check_state(problem: Problem, state: Facts) -> None:
    for name, values in problem.variables.items():
        if name not in state:
            raise ValueError(f"the state gives no value for {name}")
        if state[name] not in values:
            raise ValueError(f"{state[name]!r} is not a value of {name}")


def _fingerprint(problem: Problem) -> str:
    text = json.dumps(problem.model_dump(exclude={"init"}), sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def _to_lists(table: Mapping[State, Option]) -> dict[str, list[str]]:
    """For each action, its states. They are hexadecimal, as JSON readers round long integers."""
    lists: dict[str, list[str]] = {}
    for state in sorted(table):
        lists.setdefault(table[state].name, []).append(f"{state:x}")
    return lists


def _from_lists(lists: Mapping[str, list[str]], options: list[Option]) -> Table:
    named = {option.name: option for option in options}
    if unknown := lists.keys() - named.keys():
        raise ValueError(f"the stored policy takes an unknown action, {min(unknown)}")
    return {int(state, 16): named[name] for name, states in lists.items() for state in states}
