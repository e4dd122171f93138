"""Which choices can still be completed under a product's rules, and which rules stand in the way.

All rules hold at once. This is constraint satisfaction, by propagation and backtracking.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

Choice = str | bool | int
Values = Mapping[str, frozenset[Choice]]  # by the option's name

MAX_STEPS = 20_000  # looks at a rule, for one question


class TooTangled(Exception):
    """The search gave up, so it is not known whether there is a completion."""


class Implication(NamedTuple):
    name: str
    when: Values
    then: Values

    def is_broken_by(self, choices: Mapping[str, Choice]) -> bool:
        def hold(side: Values) -> bool:
            return all(choices[option] in values for option, values in side.items())

        return hold(self.when) and not hold(self.then)


def in_the_way(rules: Sequence[Implication], left: Values) -> list[Implication]:
    """Rules that together leave no completion, none of them needless. Empty if there is one."""
    if can_complete(rules, left):
        return []
    needed = list(rules)
    for rule in reversed(rules):
        others = [other for other in needed if other is not rule]
        with suppress(TooTangled):
            needed = needed if can_complete(others, left) else others
    return needed


def can_complete(rules: Sequence[Implication], left: Values) -> bool:
    """Whether each option can take one of the values `left` to it, with no rule broken."""
    search = _Search()
    return all(search.completes(group, dict(left)) for group in _independent(rules))


def _independent(rules: Sequence[Implication]) -> list[list[Implication]]:
    """Groups that share no option, so that a dead end in one is not met again for each other."""
    groups: list[tuple[set[str], list[Implication]]] = []
    for rule in rules:
        named, members = {*rule.when, *rule.then}, [rule]
        for group in [group for group in groups if group[0] & named]:
            groups.remove(group)
            named, members = named | group[0], group[1] + members
        groups.append((named, members))
    return [members for _, members in groups]


class _Search:
    def __init__(self) -> None:
        self.steps = 0

    def completes(self, rules: list[Implication], left: dict[str, frozenset[Choice]]) -> bool:
        before = None
        while before != left:
            before, rules = dict(left), [rule for rule in rules if self._narrow(rule, left)]
            if not all(left.values()):
                return False
        if not rules:
            return True
        option, values = next((o, v) for o, v in rules[0].when.items() if not left[o] <= v)
        halves = left[option] - values, left[option] & values
        return any(self.completes(rules, left | {option: half}) for half in halves)

    def _narrow(self, rule: Implication, left: dict[str, frozenset[Choice]]) -> bool:
        """Strike out what the rule forbids. Returns whether it could still be broken."""
        self.steps += 1
        if self.steps > MAX_STEPS:
            raise TooTangled
        if any(not left[option] & values for option, values in rule.when.items()):
            return False
        undecided = [option for option, values in rule.when.items() if not left[option] <= values]
        if not undecided:
            left |= {option: left[option] & values for option, values in rule.then.items()}
            return False
        if len(undecided) == 1 and any(not left[o] & values for o, values in rule.then.items()):
            left[undecided[0]] -= rule.when[undecided[0]]
            return False
        return any(not left[option] <= values for option, values in rule.then.items())
