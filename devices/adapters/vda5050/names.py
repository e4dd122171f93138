"""Between Lotone's names for nodes and lanes, and the ids on the vehicles' own map."""

from functools import cached_property
from typing import Literal

from planning.solvers.documents import Strict


class Place(Strict):
    id: str
    map_id: str = ""


class Names(Strict):
    """Whatever is not listed goes by Lotone's own name."""

    version: Literal[1] = 1
    nodes: dict[str, Place] = {}
    edges: dict[str, dict[str, str]] = {}  # the id, by start and end

    def place(self, node: str) -> Place:
        return self.nodes.get(node) or Place(id=node)

    def node(self, node_id: str) -> str:
        return self._by_id.get(node_id, node_id)

    def edge(self, start: str, end: str) -> str:
        return self.edges.get(start, {}).get(end, f"{start}_{end}")

    def is_wrong_way(self, start: str, end: str) -> bool:
        return start in self.edges.get(end, {}) and end not in self.edges.get(start, {})

    def merged(self, newer: "Names") -> "Names":
        ends = {a: self.edges.get(a, {}) | newer.edges.get(a, {}) for a in self.edges | newer.edges}
        return Names(nodes=self.nodes | newer.nodes, edges=ends)

    @cached_property
    def _by_id(self) -> dict[str, str]:
        return {place.id: name for name, place in self.nodes.items()}
