"""The policy that a caller holds: stored tables, and planning again outside them."""

import hashlib
import json
import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Literal

from planning.solvers import documents
from planning.solvers.hoca.hierarchy import Hierarchy, Table, navigators, roots_at
from planning.solvers.hoca.infeasible import never_achieved
from planning.solvers.hoca.model import Model, Option, State
from planning.solvers.hoca.serial import SerialPolicy
from planning.solvers.hoca.space import TooLarge
from planning.solvers.hoca.structure import Structure
from planning.solvers.outcome import Budget
from planning.solvers.rmdp import Facts, Problem

# An answer must not depend on the clock, so only memory limits the work of planning again.
UNLIMITED = Budget(math.inf)


class DeadEnd(Exception):
    """The goal cannot be reached from this state."""


class Analysis:
    """What is known of a problem for one setting of its constants."""

    def __init__(self, problem: Problem, start: Facts, budget: Budget) -> None:
        self.start = dict(start)
        self.model = model = Model(problem, start)
        self._navigators = navigators(model, budget)
        self.hierarchy = Hierarchy(model, roots_at(model.pack(start), self._navigators, model.goal))
        self._serial: dict[object, SerialPolicy] = {}

    def serial(self, state: State, budget: Budget) -> SerialPolicy:
        """The serial policy for the roots as they are in this state."""
        roots = roots_at(state, self._navigators, self.model.goal)
        key = tuple(roots.items())
        if key not in self._serial:
            is_usual = roots == self.hierarchy.roots
            hierarchy = self.hierarchy if is_usual else Hierarchy(self.model, roots)
            self._serial[key] = SerialPolicy(Structure(hierarchy, budget))
        return self._serial[key]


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
        self._analyses = [analysis]

    def action(self, state: Facts) -> str | None:
        """The name of the action to take, or None in a goal state.

        Raises `DeadEnd` if the goal is out of reach, `ValueError` if this is no state of the
        problem, and `TooLarge` if memory does not suffice to tell.
        """
        _check_state(self._problem, state)
        if self._problem.is_goal(state):
            return None
        return self._look_up(state) or self._plan_again(state)

    def to_data(self) -> dict[str, Any]:
        """Plain JSON for `restore`."""
        return {
            "version": 1,
            "problem": self._fingerprint,
            "start": dict(self._home.start),
            "options": _to_lists(self._options),
            "actions": _to_lists(self._actions),
        }

    @cached_property
    def _fingerprint(self) -> str:
        return _fingerprint(self._problem)

    def _look_up(self, facts: Facts) -> str | None:
        model, hierarchy = self._home.model, self._home.hierarchy
        if not model.covers(facts):
            return None
        state = model.pack(facts)
        if state in self._actions:
            return self._actions[state].name
        option = self._options.get(state & hierarchy.outer_mask)
        if (option or hierarchy.goal.holds(state)) and hierarchy.covers(state):
            return hierarchy.next_action(state, option)
        return None

    def _plan_again(self, facts: Facts) -> str:
        if never_achieved(self._problem, facts):
            raise DeadEnd("the goal cannot be reached from this state")
        analysis = self._analysis_for(facts)
        state = analysis.model.pack(facts)
        serial = analysis.serial(state, UNLIMITED)
        hierarchy = serial.hierarchy
        if hierarchy.goal.holds(state):
            return hierarchy.next_action(state, None)
        try:
            option = serial.option(state & hierarchy.outer_mask, UNLIMITED)
        except TooLarge:
            raise TooLarge("planning again from this state needs too much memory") from None
        if option is None:
            raise DeadEnd("the goal cannot be reached from this state")
        return hierarchy.next_action(state, option)

    def _analysis_for(self, facts: Facts) -> Analysis:
        for analysis in self._analyses:
            if analysis.model.covers(facts):
                return analysis
        self._analyses[1:] = [Analysis(self._problem, facts, UNLIMITED)]
        return self._analyses[1]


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
