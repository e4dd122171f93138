"""A PPDDL task as it was written, with its variables still in place."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

Parameters = dict[str, frozenset[str]]
"""Variables, each with the types of which it may be any."""


class Atom(NamedTuple):
    predicate: str
    terms: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"({' '.join((self.predicate, *self.terms))})"


@dataclass(frozen=True)
class Literal:
    """As a condition it tests the atom, and as an effect it sets it."""

    atom: Atom
    is_true: bool = True


@dataclass(frozen=True)
class Junction:
    """All of the parts or any of them, over every binding of the parameters."""

    needs_all: bool
    parts: tuple["Condition", ...]
    parameters: Parameters


Condition = Literal | Junction
"""In negation normal form."""


@dataclass(frozen=True)
class Charge:
    """Costs `amount`, times the value of the function `rate` if there is one."""

    fluent: str
    amount: Fraction
    rate: Atom | None
    source: str
    line: int


@dataclass(frozen=True)
class Together:
    """Each part happens, independently, for every binding of the parameters."""

    parts: tuple["Effect", ...]
    parameters: Parameters


@dataclass(frozen=True)
class When:
    condition: Condition
    effect: "Effect"


@dataclass(frozen=True)
class Chance:
    """The probabilities are above 0 and sum to 1."""

    branches: tuple[tuple[Fraction, "Effect"], ...]


Effect = Literal | Charge | Together | When | Chance


@dataclass(frozen=True)
class Schema:
    name: str
    parameters: Parameters
    precondition: Condition
    effect: Effect


@dataclass(frozen=True)
class Task:
    objects: dict[str, frozenset[str]]  # each with its types and all their ancestors
    schemas: tuple[Schema, ...]
    changing: frozenset[str]  # the predicates that some effect sets
    init: frozenset[Atom]
    functions: dict[Atom, Fraction]
    goal: Condition
    charged: frozenset[str]  # the fluents that count as cost; with none, each action costs 1
    warnings: tuple[str, ...]
