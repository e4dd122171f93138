"""Exact evaluation of a policy, as an absorbing Markov chain."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np

from planning.solvers.hoca.model import State
from planning.solvers.hoca.space import MAX_STATES, Floats, Ints, TooLarge
from planning.solvers.outcome import Budget

MAX_DENSE = 600
"""The most unknowns to solve for by elimination, which cannot be interrupted."""

NEGLIGIBLE = 1e-14


class Step(NamedTuple):
    """What a policy does in a state. With no successors the run ends, in the goal or not."""

    cost: float = 0.0
    successors: Sequence[tuple[float, State]] = ()
    succeeds: bool = False


class Score(NamedTuple):
    goal_probability: float
    expected_cost: float

    def beats(self, other: "Score") -> bool:
        gain = self.goal_probability - other.goal_probability
        if abs(gain) > 1e-9 * other.goal_probability:
            return gain > 0
        return self.expected_cost < other.expected_cost * (1 - 1e-9)


class Improper(Exception):
    """The policy can go round for ever."""


def evaluate(start: State, step: Callable[[State], Step], budget: Budget) -> Score:
    """Solve the chain that `step` induces, one strongly connected component at a time."""
    steps = _walk(start, step, budget)
    graph = nx.DiGraph()
    graph.add_nodes_from(steps)
    graph.add_edges_from((s, to) for s, taken in steps.items() for _, to in taken.successors)
    components = nx.condensation(graph)
    scores: dict[State, Score] = {}
    for node in reversed(list(nx.topological_sort(components))):
        budget.check()
        members = {state: steps[state] for state in components.nodes[node]["members"]}
        if not components.succ[node] and any(taken.successors for taken in members.values()):
            raise Improper
        scores |= _score_component(members, scores, budget)
    if all(taken.succeeds or taken.successors for taken in steps.values()):
        return scores[start]._replace(goal_probability=1.0)  # certain, whatever the rounding
    return scores[start]


def absorb(source: Ints, target: Ints, chance: Floats, gains: Floats, budget: Budget) -> Floats:
    """Solve x = gains + P x, where P has the given entries and every run leaves it in the end."""
    size = len(gains)
    if size <= MAX_DENSE:
        matrix = np.eye(size)
        np.subtract.at(matrix, (source, target), chance)
        return np.linalg.solve(matrix, gains).astype(np.float64, copy=False)
    total, term = gains.copy(), gains
    while (np.abs(term) > NEGLIGIBLE * np.abs(total)).any():
        budget.check()
        term = np.bincount(source, chance * term[target], size).astype(np.float64, copy=False)
        total += term
    return total


def _walk(start: State, step: Callable[[State], Step], budget: Budget) -> dict[State, Step]:
    steps, pending = dict[State, Step](), [start]
    while pending:
        state = pending.pop()
        if state not in steps:
            budget.check()
            steps[state] = step(state)
            pending.extend(successor for _, successor in steps[state].successors)
        if len(steps) > MAX_STATES:
            raise TooLarge
    return steps


def _score_component(
    members: dict[State, Step], scores: dict[State, Score], budget: Budget
) -> dict[State, Score]:
    numbers = {state: number for number, state in enumerate(members)}
    exits = [_score_on_exit(taken, scores) for taken in members.values()]
    inner = [
        (numbers[state], numbers[successor], p)
        for state, taken in members.items()
        for p, successor in taken.successors
        if successor in numbers
    ]
    if inner:
        source, target, chance = map(np.array, zip(*inner, strict=True))
        solved = [absorb(source, target, chance, g, budget).tolist() for g in np.array(exits).T]
        exits = list(map(Score, *solved))
    return dict(zip(members, exits, strict=True))


def _score_on_exit(taken: Step, scores: dict[State, Score]) -> Score:
    """What a step earns at once and through the successors that are already scored."""
    known = [(p, scores[successor]) for p, successor in taken.successors if successor in scores]
    return Score(
        taken.succeeds + sum(p * score.goal_probability for p, score in known),
        taken.cost + sum(p * score.expected_cost for p, score in known),
    )
