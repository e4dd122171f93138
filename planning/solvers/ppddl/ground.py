"""A PPDDL task without variables. A state is an integer with a bit for each atom."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from planning.solvers.hoca.mdp.model import Mask, State, union
from planning.solvers.hoca.mdp.space import TooLarge

MAX_OUTCOMES = 4_096
LEAST_CHANCE = 1e-300
"""What can happen must not round to probability 0."""

Change = tuple[Mask, Mask]
"""The atoms that become true, and those that become false unless they also become true."""


class Test(NamedTuple):
    """Some atoms are true, some are false, and one alternative of each choice holds."""

    true: Mask = 0
    false: Mask = 0
    choices: tuple[tuple["Test", ...], ...] = ()

    def holds(self, state: State) -> bool:
        if state & self.true != self.true or state & self.false:
            return False
        return not self.choices or all(any(t.holds(state) for t in c) for c in self.choices)

    @property
    def reads(self) -> Mask:
        return self.true | self.false | union(t.reads for choice in self.choices for t in choice)


ALWAYS, NEVER = Test(), Test(choices=((),))


def all_of(tests: Iterable[Test]) -> Test:
    true, false, choices = 0, 0, list[tuple[Test, ...]]()
    for test in tests:
        true, false = true | test.true, false | test.false
        choices += test.choices
        if test == NEVER or true & false:
            return NEVER
    return Test(true, false, tuple(choices))


def any_of(tests: Iterable[Test]) -> Test:
    possible = tuple(test for test in tests if test != NEVER)
    if ALWAYS in possible:
        return ALWAYS
    return possible[0] if len(possible) == 1 else Test(choices=(possible,))


class Branch(NamedTuple):
    """Happens with probability `p`, if `test` holds before the action."""

    p: float
    test: Test
    effect: "Effect"


class Effect(NamedTuple):
    """A change and a cost, and lotteries that each draw one branch, independently."""

    add: Mask = 0
    delete: Mask = 0
    cost: float = 0.0
    lotteries: tuple[tuple[Branch, ...], ...] = ()

    @property
    def reads(self) -> Mask:
        return union(b.test.reads | b.effect.reads for lottery in self.lotteries for b in lottery)

    def outcomes(self, state: State) -> tuple[float, dict[Change, float]]:
        """The expected cost, and the probability of each change. Raises `TooLarge`."""
        cost, changes = self.cost, {(self.add, self.delete): 1.0}
        for lottery in self.lotteries:
            drawn: dict[Change, float] = defaultdict(float)
            for p, test, effect in lottery:
                price, further = (effect if test.holds(state) else NOTHING).outcomes(state)
                cost += p * price
                if len(drawn) + len(changes) * len(further) > MAX_OUTCOMES:
                    raise TooLarge
                for (add, delete), q in changes.items():
                    for (more, fewer), r in further.items():
                        drawn[add | more, delete | fewer] += max(p * q * r, LEAST_CHANCE)
            changes = drawn
        return cost, changes


NOTHING = Effect()


def together(effects: Iterable[Effect]) -> Effect:
    add, delete, cost, lotteries = 0, 0, 0.0, list[tuple[Branch, ...]]()
    for effect in effects:
        add, delete, cost = add | effect.add, delete | effect.delete, cost + effect.cost
        lotteries += effect.lotteries
    return Effect(add, delete, cost, tuple(lotteries))


class Action(NamedTuple):
    name: str
    precondition: Test
    effect: Effect


@dataclass(frozen=True)
class Problem:
    atoms: dict[str, Mask]  # only those that can change and that some condition tests
    actions: list[Action]
    init: State
    goal: Test
