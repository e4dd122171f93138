"""Lays out a causal graph: a column for each layer, and a box for each component in it."""

from dataclasses import dataclass
from itertools import chain

import networkx as nx

from planning.solvers.hoca import Inspection

LETTER = 8  # wide, in the monospaced type of a variable's name
LINE = 28
PADDING = 10  # inside a box, and between two
GUTTER = 170  # between columns, for the arrows
HEADING = 38
MIN_WIDTH = 110
BULGE = 0.45  # of an arc within a box, against its height

Component = tuple[str, ...]


@dataclass(frozen=True)
class Box:
    variables: Component
    x: int
    y: int
    width: int

    @property
    def height(self) -> int:
        return LINE * len(self.variables)

    @property
    def lines(self) -> list[tuple[int, str]]:
        return [(self.y_of(name), name) for name in self.variables]

    def y_of(self, variable: str) -> int:
        return self.y + LINE * self.variables.index(variable) + LINE // 2


@dataclass(frozen=True)
class Column:
    x: int
    width: int
    boxes: list[Box]


class CausalGraph:
    def __init__(self, inspection: Inspection) -> None:
        layers = [list(map(tuple, layer)) for layer in inspection["layers"]]
        self.height = HEADING + max(map(_stacked_height, layers), default=0)
        self.width = 0
        self.columns: list[Column] = []
        for layer in layers:
            self.columns.append(self._column(layer))
            self.width = self.columns[-1].x + self.columns[-1].width
        boxes = [box for column in self.columns for box in column.boxes]
        self._box = {name: box for box in boxes for name in box.variables}
        self._edges = inspection["edges"]

    @property
    def arrows(self) -> list[str]:
        """Without those between boxes that a longer path joins, which would bury the others."""
        pairs = ((self._box[cause], self._box[effect]) for cause, effect in self._edges)
        direct = nx.transitive_reduction(nx.DiGraph([(a, b) for a, b in pairs if a != b]))
        return [
            self._arrow(cause, effect)
            for cause, effect in self._edges
            if self._box[cause] == self._box[effect]
            or direct.has_edge(self._box[cause], self._box[effect])
        ]

    def _column(self, layer: list[Component]) -> Column:
        x = self.width + GUTTER if self.columns else 0
        width = max(MIN_WIDTH, LETTER * max(map(len, chain(*layer))) + 2 * PADDING)
        y = (HEADING + self.height - _stacked_height(layer)) // 2
        boxes = []
        for component in layer:
            boxes.append(Box(component, x + PADDING, y, width))
            y += boxes[-1].height + PADDING
        arcs = round(BULGE * LINE * (max(map(len, layer)) - 1))
        return Column(x, width + arcs + 3 * PADDING, boxes)

    def _arrow(self, cause: str, effect: str) -> str:
        start, end = self._box[cause], self._box[effect]
        x, y, to_y = start.x + start.width, start.y_of(cause), end.y_of(effect)
        if start == end:
            bend = x + PADDING + round(BULGE * abs(to_y - y))
            return f"M{x} {y}h8C{bend} {y} {bend} {to_y} {x + 8} {to_y}h-7"
        bend = end.x - GUTTER // 2
        return f"M{x} {y}H{end.x - GUTTER}C{bend} {y} {bend} {to_y} {end.x - 8} {to_y}h7"


def _stacked_height(layer: list[Component]) -> int:
    return sum(LINE * len(component) + PADDING for component in layer)
