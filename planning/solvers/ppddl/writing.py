"""Writes a ground RMDP as PPDDL, so that other planners can check ours.

Each variable becomes a predicate of one argument, and each value a constant. PPDDL names ignore
case and allow little punctuation, so any other character is spelled as its hexadecimal code
between underscores: the action `place(body.2)` becomes `do-place_28_body_2e_2_29_`.
"""

import re
from decimal import Decimal
from typing import NamedTuple

from planning.solvers import rmdp


class Files(NamedTuple):
    domain: str
    problem: str


def write(problem: rmdp.Problem) -> Files:
    """The same states, probabilities and costs. `original_name` undoes the spelling."""
    values = {_spell("val", value) for values in problem.variables.values() for value in values}
    domain = [
        "(define (domain rmdp)",
        "  (:requirements :strips :probabilistic-effects :action-costs)",
        *_section(":constants", sorted(values)),
        *_section(":predicates", [f"({_spell('var', name)} ?value)" for name in problem.variables]),
        "  (:functions (total-cost))",
        *(_action(action, problem) for action in problem.actions),
    ]
    task = [
        "(define (problem job)",
        "  (:domain rmdp)",
        *_section(":init", ["(= (total-cost) 0)", *_atoms(problem.init)]),
        f"  (:goal {_all(_atoms(problem.goal))})",
        "  (:metric minimize (total-cost))",
    ]
    return Files("\n".join(domain) + ")\n", "\n".join(task) + ")\n")


def original_name(name: str) -> str:
    """The RMDP's name for an action, a predicate or a constant that `write` made."""
    spelled = name.strip("()").lower().partition("-")[2]
    return re.sub("_([0-9a-f]+)_", lambda code: chr(int(code[1], 16)), spelled)


def _spell(kind: str, name: str) -> str:
    """The prefix keeps a name from being a keyword, being empty or starting with a digit."""
    return f"{kind}-" + re.sub("[^a-z0-9-]", lambda character: f"_{ord(character[0]):x}_", name)


def _section(keyword: str, items: list[str]) -> list[str]:
    return ["\n    ".join([f"  ({keyword}", *items]) + ")"] if items else []


def _atom(variable: str, value: str) -> str:
    return f"({_spell('var', variable)} {_spell('val', value)})"


def _atoms(facts: rmdp.Facts) -> list[str]:
    return [_atom(variable, value) for variable, value in facts.items()]


def _all(parts: list[str]) -> str:
    return f"({' '.join(['and', *parts])})"


def _action(action: rmdp.Action, problem: rmdp.Problem) -> str:
    outcomes = [outcome for outcome in action.outcomes if outcome.p > 0]
    branches = "".join(
        f"\n        {p:f} {_all(_changes(outcome.set, action.pre, problem))}"
        for p, outcome in zip(_summing_to_one(outcomes), outcomes, strict=True)
    )
    return (
        f"  (:action {_spell('do', action.name)}\n"
        "    :parameters ()\n"
        f"    :precondition {_all(_atoms(action.pre))}\n"
        f"    :effect (and (increase (total-cost) {Decimal(repr(action.cost)):f})\n"
        f"      (probabilistic{branches})))"
    )


def _changes(effect: rmdp.Facts, pre: rmdp.Facts, problem: rmdp.Problem) -> list[str]:
    """Setting a value also takes away whichever other the variable may have had."""
    changes = _atoms(effect)
    for variable, value in effect.items():
        before = [pre[variable]] if variable in pre else problem.variables[variable]
        changes += (f"(not {_atom(variable, old)})" for old in before if old != value)
    return changes


def _summing_to_one(outcomes: list[rmdp.Outcome]) -> list[Decimal]:
    """The likeliest takes up the rounding, which a strict reader would refuse."""
    chances = [Decimal(repr(outcome.p)) for outcome in outcomes]
    chances[chances.index(max(chances))] += 1 - sum(chances)
    return chances
