"""A* (Hart, Nilsson and Raphael, 1968) with lazy successors, for any kind of situation."""

import heapq
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import Generic, Protocol, TypeVar

from planning.solvers.outcome import Budget, OutOfTime, Progress, Status

REPORT_EVERY = 5_000

Situation = TypeVar("Situation", bound=Hashable)
Edge = TypeVar("Edge", covariant=True)


class Problem(Protocol[Situation, Edge]):
    @property
    def initial(self) -> Situation: ...

    def is_goal(self, situation: Situation) -> bool: ...

    def estimate(self, situation: Situation) -> float:
        """A consistent lower bound on the cost of reaching the goal."""

    def successors(self, situation: Situation) -> Iterator[tuple[Edge, float, Situation]]:
        """Each edge with its weight and its resulting situation, the preferred ones first."""


@dataclass(frozen=True)
class Outcome(Generic[Situation, Edge]):
    status: Status
    path: tuple[Edge, ...]  # to the goal or, failing that, to the situation nearest to it
    expanded: int


@dataclass(slots=True)
class _Node(Generic[Situation, Edge]):
    situation: Situation
    cost: float
    estimate: float
    arrival: "tuple[_Node[Situation, Edge], Edge] | None" = None
    successors: Iterator[tuple[Edge, float, Situation]] | None = None

    def path(self) -> tuple[Edge, ...]:
        edges, node = [], self
        while node.arrival:
            node, edge = node.arrival
            edges.append(edge)
        return tuple(reversed(edges))


class AStar(Generic[Situation, Edge]):
    """Finds a cheapest path, or proves that there is none, unless a limit comes first.

    A node yields one successor at a time and stays open until it has no more. That is sound, as a
    consistent estimate makes its own f a lower bound on theirs. Ties go to the node nearest the
    goal, so under an exact estimate only the situations on the path are ever generated.
    """

    def __init__(self, problem: Problem[Situation, Edge], progress: Progress | None = None) -> None:
        self._problem, self._progress = problem, progress
        self._open: list[tuple[float, float, int, _Node[Situation, Edge]]] = []
        self._cheapest: dict[Situation, float] = {}
        self._serial = count()
        self._expanded = 0
        self._nearest: _Node[Situation, Edge]
        self._nearest = _Node(problem.initial, 0, problem.estimate(problem.initial))
        self._push(self._nearest)

    def run(self, budget: Budget, max_expansions: float = float("inf")) -> Outcome[Situation, Edge]:
        try:
            while self._open:
                node = self._open[0][-1]
                if self._problem.is_goal(node.situation):
                    return Outcome(Status.SOLVED, node.path(), self._expanded)
                budget.check()
                if self._expanded > max_expansions:
                    raise OutOfTime
                self._advance(node)
        except OutOfTime:
            return Outcome(Status.TIMEOUT, self._nearest.path(), self._expanded)
        return Outcome(Status.INFEASIBLE, self._nearest.path(), self._expanded)

    def _advance(self, node: _Node[Situation, Edge]) -> None:
        """Open the best node's next new successor, or close the node."""
        if node.successors is None:
            node.successors = self._expand(node)
        for edge, weight, situation in node.successors:
            cost = node.cost + weight
            if cost < self._cheapest.get(situation, float("inf")):
                self._push(_Node(situation, cost, self._problem.estimate(situation), (node, edge)))
                return
        heapq.heappop(self._open)

    def _expand(self, node: _Node[Situation, Edge]) -> Iterator[tuple[Edge, float, Situation]]:
        if node.cost > self._cheapest[node.situation]:
            return iter(())  # a cheaper way here was found while this node waited
        self._expanded += 1
        if node.estimate < self._nearest.estimate:
            self._nearest = node
        if self._progress and self._expanded % REPORT_EVERY == 0:
            left = self._nearest.estimate
            self._progress(f"{self._expanded:,} situations expanded, about {left:,.0f} to go")
        return self._problem.successors(node.situation)

    def _push(self, node: _Node[Situation, Edge]) -> None:
        self._cheapest[node.situation] = node.cost
        entry = (node.cost + node.estimate, node.estimate, next(self._serial), node)
        heapq.heappush(self._open, entry)
