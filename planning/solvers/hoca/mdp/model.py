"""The part of an RMDP that bears on its goal, with each state packed into one integer."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from operator import or_
from typing import NamedTuple

from planning.solvers.rmdp import Action, Facts, Problem

State = int
Mask = int
"""A set of variables: the bits that they take up in a state."""


def union(masks: Iterable[Mask]) -> Mask:
    return reduce(or_, masks, 0)


class Partial(NamedTuple):
    """Values of some variables: a precondition, an effect or a goal."""

    mask: Mask = 0
    bits: int = 0

    def holds(self, state: State) -> bool:
        return state & self.mask == self.bits

    def apply(self, state: State) -> State:
        return state & ~self.mask | self.bits

    def within(self, mask: Mask) -> "Partial":
        return Partial(self.mask & mask, self.bits & mask)


ANYWHERE = Partial()


@dataclass(frozen=True, eq=False)
class Option:
    """Drive the roots to `subgoal`, then repeat the action `name` until something happens.

    `cost` counts the repeats but not the drive, of which `typical_drive` is the mean. Outcomes
    come likeliest first. With no subgoal this is the lowest option of the paper's Definition 4.
    """

    name: str
    pre: Partial
    cost: float
    outcomes: tuple[tuple[float, Partial], ...]
    subgoal: Partial = ANYWHERE
    typical_drive: float = 0.0

    @cached_property
    def writes(self) -> Mask:
        return union(effect.mask for _, effect in self.outcomes)

    @cached_property
    def likely_effect(self) -> Partial:
        """The likeliest effect, with the roots left where the option took them."""
        effect = self.outcomes[0][1]
        return Partial(effect.mask | self.subgoal.mask, effect.bits | self.subgoal.bits)

    @cached_property
    def likely_cost(self) -> float:
        """The cost of trying until the likeliest outcome comes, if the others did no harm."""
        return self.cost / self.outcomes[0][0]

    def successors(self, state: State) -> list[tuple[float, State]]:
        """Where the action leads, without the drive."""
        return [(p, effect.apply(state)) for p, effect in self.outcomes]

    def project(self, mask: Mask) -> "Option":
        """The relaxation that sees only the given variables and drives for nothing."""
        outcomes = tuple((p, effect.within(mask)) for p, effect in self.outcomes)
        return replace(self, pre=self.pre.within(mask), outcomes=outcomes, typical_drive=0.0)


class OptionIndex:
    """Finds the options applicable in a state, testing only the variables in `checked`."""

    def __init__(self, options: Sequence[Option], checked: Mask = -1) -> None:
        self._groups: dict[Mask, dict[int, list[Option]]] = {}
        for option in options:
            mask, bits = option.pre.within(checked)
            self._groups.setdefault(mask, {}).setdefault(bits, []).append(option)

    def applicable(self, state: State) -> list[Option]:
        groups = self._groups.items()
        return [option for mask, group in groups for option in group.get(state & mask, ())]


@dataclass(frozen=True)
class Variable:
    name: str
    mask: Mask
    codes: dict[str, int]  # values that nothing asks for share one code

    @property
    def asked(self) -> list[str]:
        """The values that have a code to themselves."""
        return [value for value, code in self.codes.items() if code]

    @cached_property
    def values(self) -> list[int]:
        return sorted(set(self.codes.values()))


class Model:
    """A problem without what cannot matter from `start`. Optimal costs are unchanged.

    Regression from the goal drops the actions that set no needed fact. Variables that the
    remaining actions read but never write are `constants`, fixed as they are in `start`.
    """

    def __init__(self, problem: Problem, start: Facts) -> None:
        actions, self.constants = _simplify(problem, start)
        needed = set(problem.goal.items())
        needed.update(f for a in actions for f in a.pre.items() if f[0] not in self.constants)
        self.variables = _lay_out(problem, needed)
        self.goal = self.partial(problem.goal)
        self.actions = [self._option(action) for action in actions]

    def covers(self, state: Facts) -> bool:
        return self.constants.items() <= state.items()

    def pack(self, state: Facts) -> State:
        return self.partial(state).bits

    def partial(self, facts: Facts) -> Partial:
        kept = [self.variables[name] for name in facts if name in self.variables]
        return Partial(sum(v.mask for v in kept), sum(v.codes[facts[v.name]] for v in kept))

    def variables_in(self, mask: Mask) -> list[Variable]:
        return [variable for variable in self.variables.values() if variable.mask & mask]

    def size(self, mask: Mask = -1) -> int:
        """How many states the given variables span, reachable or not."""
        return math.prod(len(variable.values) for variable in self.variables_in(mask))

    def _option(self, action: Action) -> Option:
        chances: dict[Partial, float] = defaultdict(float)
        for outcome in action.outcomes:
            effect = self.partial(dict(outcome.set.items() - action.pre.items()))
            if outcome.p > 0 and effect.mask:
                chances[effect] += outcome.p
        change = math.fsum(chances.values())
        outcomes = sorted(((p / change, effect) for effect, p in chances.items()), reverse=True)
        pre = {name: value for name, value in action.pre.items() if name not in self.constants}
        return Option(action.name, self.partial(pre), action.cost / change, tuple(outcomes))


def changes(action: Action) -> set[tuple[str, str]]:
    """The facts that an action can make true."""
    facts = {fact for outcome in action.outcomes if outcome.p > 0 for fact in outcome.set.items()}
    return facts - action.pre.items()


def _simplify(problem: Problem, start: Facts) -> tuple[list[Action], dict[str, str]]:
    actions, constants = list(problem.actions), dict[str, str]()
    while True:
        actions = _regress(actions, problem.goal)
        written = {name for action in actions for name, _ in changes(action)}
        constants |= {name: start[name] for a in actions for name in a.pre if name not in written}
        usable = [a for a in actions if all(constants.get(n, v) == v for n, v in a.pre.items())]
        if len(usable) == len(actions):
            return actions, constants
        actions = usable


def _regress(actions: list[Action], goal: Facts) -> list[Action]:
    achievers = defaultdict(list)
    for action in actions:
        for fact in changes(action):
            achievers[fact].append(action)
    kept, needed = set(), list(goal.items())
    while needed:
        for action in achievers.pop(needed.pop(), ()):
            kept.add(action.name)
            needed.extend(action.pre.items())
    return [action for action in actions if action.name in kept]


def _lay_out(problem: Problem, needed: set[tuple[str, str]]) -> dict[str, Variable]:
    variables, shift = {}, 0
    # Sorted, because a database may reorder the keys of a stored problem.
    for name in sorted({name for name, _ in needed}):
        asked = [value for value in problem.variables[name] if (name, value) in needed]
        codes = dict.fromkeys(problem.variables[name], 0)
        codes.update((value, code << shift) for code, value in enumerate(asked, 1))
        width = len(asked).bit_length()
        variables[name] = Variable(name, ((1 << width) - 1) << shift, codes)
        shift += width
    return variables
