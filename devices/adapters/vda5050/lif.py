"""Reads a floor map in VDMA's Layout Interchange Format, leniently, as its own examples need."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Self

from django.utils.text import slugify
from django.utils.translation import gettext as _
from pydantic import Field, model_validator

from devices.adapters.vda5050.names import Names, Place
from devices.adapters.vda5050.state import Lenient
from planning.solvers import documents
from planning.solvers.documents import InputError, Misplaced
from planning.solvers.rmdp.layout import JOINED, Node

MAX_NODES = 1000

Id = Annotated[str, Field(min_length=1, max_length=200, pattern=r"^[^\x00]*$")]
Label = Annotated[str, Field(pattern=r"^[^\x00]*$")] | None


class _Point(Lenient):
    x: float
    y: float


class _Node(Lenient):
    node_id: Id
    node_name: Label = None
    map_id: Label = None
    node_position: _Point


class _Edge(Lenient):
    edge_id: Id
    start_node_id: Id
    end_node_id: Id


class _Station(Lenient):
    station_id: Id
    station_name: Label = None
    interaction_node_ids: list[Id]


class _Layout(Lenient):
    layout_id: Id
    nodes: list[_Node]
    edges: list[_Edge] = []
    stations: list[_Station] | None = None


class _File(Lenient):
    layouts: list[_Layout] = Field(min_length=1)

    @model_validator(mode="after")
    def _ids_resolve(self) -> Self:
        known: set[str] = set()
        for i, layout in enumerate(self.layouts):
            for j, node in enumerate(layout.nodes):
                if node.node_id in known:
                    cause = _("%(node_id)s is given twice") % {"node_id": node.node_id}
                    raise Misplaced(cause, "layouts", i, "nodes", j)
                known.add(node.node_id)
        for i, layout in enumerate(self.layouts):
            edges = [[edge.start_node_id, edge.end_node_id] for edge in layout.edges]
            stations = [station.interaction_node_ids for station in layout.stations or ()]
            for key, uses in (("edges", edges), ("stations", stations)):
                for j, ids in enumerate(uses):
                    if missing := set(ids) - known:
                        cause = _("there is no node %(node)s") % {"node": min(missing)}
                        raise Misplaced(cause, "layouts", i, key, j)
        return self


@dataclass(frozen=True)
class FloorMap:
    nodes: list[Node]
    names: Names

    @property
    def lanes(self) -> list[tuple[str, str]]:
        edges = self.names.edges
        return sorted({(min(a, b), max(a, b)) for a in edges for b in edges[a]})

    @property
    def one_way(self) -> list[tuple[str, str]]:
        edges = self.names.edges
        return [(a, b) for a in edges for b in edges[a] if self.names.is_wrong_way(b, a)]


def read_lif(data: bytes, source: str, layout_id: str = "") -> FloorMap:
    """One layout of the file or, by default, all. Raises `InputError`."""
    parsed = documents.parse_json(documents.decode(data, source), source)
    everything = documents.validate(_File, parsed, source).layouts
    if not (layouts := [each for each in everything if layout_id in ("", each.layout_id)]):
        known = ", ".join(layout.layout_id for layout in everything)
        raise InputError(
            _("has no layout %(layout_id)s, only %(known)s")
            % {"layout_id": layout_id, "known": known},
            source=source,
        )
    nodes = [node for layout in layouts for node in layout.nodes]
    if not 0 < len(nodes) <= MAX_NODES:
        cause = _("has %(count)s nodes, and a cell may have 1 to %(limit)s") % {
            "count": f"{len(nodes):,}",
            "limit": f"{MAX_NODES:,}",
        }
        raise InputError(cause, source=source)
    names = _name_all(node.node_id for node in nodes)
    stations = {
        node_id: station.station_name or station.station_id
        for layout in layouts
        for station in reversed(layout.stations or ())
        for node_id in station.interaction_node_ids
    }
    places = {names[n.node_id]: Place(id=n.node_id, map_id=n.map_id or "") for n in nodes}
    return FloorMap(
        [_node(node, names[node.node_id], stations.get(node.node_id)) for node in nodes],
        Names(nodes=places, edges=_edges(layouts, names)),
    )


def _node(node: _Node, name: str, station: str | None) -> Node:
    label, position = station or node.node_name or "", node.node_position
    return Node(name=name, label=label[:100], x=position.x, y=position.y, station=bool(station))


def _edges(layouts: list[_Layout], names: dict[str, str]) -> dict[str, dict[str, str]]:
    edges: dict[str, dict[str, str]] = {}
    for edge in (edge for layout in layouts for edge in layout.edges):
        start, end = names.get(edge.start_node_id), names.get(edge.end_node_id)
        if start and end and start != end:
            edges.setdefault(start, {}).setdefault(end, edge.edge_id)
    return edges


def _name_all(node_ids: Iterable[str]) -> dict[str, str]:
    """Lotone's names are in lower case and start with a letter, so two ids may want the same."""
    names, taken = {}, {JOINED}
    for node_id in node_ids:
        name = stem = re.sub("^(?![a-z])", "n", slugify(node_id.replace(".", "-")))[:44]
        number = 1
        while name in taken:
            number += 1
            name = f"{stem}-{number}"
        taken.add(name)
        names[node_id] = name
    return names
