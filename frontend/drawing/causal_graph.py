"""Lays out a causal graph: a column for each layer, and a box for each component in it."""

from dataclasses import dataclass
from itertools import chain
from statistics import fmean

import networkx as nx

from planning.solvers.hoca import Inspection

LETTER = 8  # wide, in the monospaced type of a variable's name
LINE = 20
PADDING = 10  # inside a box, and between two
GUTTER = 72  # between columns, for the arrows
HEADING = 40
MIN_WIDTH = 110


@dataclass(frozen=True)
class Box:
    variables: tuple[str, ...]
    x: int
    y: int
    width: int

    @property
    def height(self) -> int:
        return _height(self.variables)

    @property
    def middle(self) -> int:
        return self.y + self.height // 2

    @property
    def lines(self) -> list[tuple[int, str]]:
        return [(PADDING + LINE * (n + 1) - 10, name) for n, name in enumerate(self.variables)]


@dataclass(frozen=True)
class Column:
    x: int
    width: int
    boxes: list[Box]


class CausalGraph:
    def __init__(self, inspection: Inspection) -> None:
        layers = [list(map(tuple, layer)) for layer in inspection["layers"]]
        self._graph = _between_components(layers, inspection["edges"])
        self._boxes: dict[tuple[str, ...], Box] = {}
        self.height = HEADING + max(map(_stacked_height, layers), default=0)
        self.columns: list[Column] = []
        for layer in layers:
            self.columns.append(self._column(layer))

    @property
    def width(self) -> int:
        return self.columns[-1].x + self.columns[-1].width if self.columns else 0

    @property
    def arrows(self) -> list[str]:
        return [_arrow(self._boxes[a], self._boxes[b]) for a, b in sorted(self._graph.edges)]

    def _column(self, layer: list[tuple[str, ...]]) -> Column:
        x = self.width + GUTTER - 2 * PADDING if self.columns else 0
        width = max(MIN_WIDTH, LETTER * max(map(len, chain(*layer))) + 2 * PADDING)
        y = (HEADING + self.height - _stacked_height(layer)) // 2
        for component in sorted(layer, key=self._height_of_causes):
            self._boxes[component] = Box(component, x + PADDING, y, width)
            y += _height(component) + PADDING
        return Column(x, width + 2 * PADDING, [self._boxes[component] for component in layer])

    def _height_of_causes(self, component: tuple[str, ...]) -> float:
        """Boxes sorted by it have few arrows that cross."""
        return fmean([self._boxes[c].middle for c in self._graph.predecessors(component)] or [0])


def _between_components(layers: list[list[tuple[str, ...]]], edges: list[list[str]]) -> nx.DiGraph:
    """Without the arcs that a longer path implies, which would bury the others."""
    component_of = {name: component for component in chain(*layers) for name in component}
    arcs = ((component_of[cause], component_of[effect]) for cause, effect in edges)
    graph = nx.DiGraph([(a, b) for a, b in arcs if a != b])
    graph.add_nodes_from(chain(*layers))
    return nx.transitive_reduction(graph)


def _height(component: tuple[str, ...]) -> int:
    return LINE * len(component) + PADDING


def _stacked_height(layer: list[tuple[str, ...]]) -> int:
    return sum(_height(component) + PADDING for component in layer)


def _arrow(cause: Box, effect: Box) -> str:
    start, bend = cause.x + cause.width, effect.x - GUTTER // 2
    curve = f"C{bend} {cause.middle} {bend} {effect.middle} {effect.x - 8} {effect.middle}"
    return f"M{start} {cause.middle}H{effect.x - GUTTER}{curve}h7"
