"""Reservations of junctions and lanes.

A vehicle books its whole route, from one station's berth to another's, behind every earlier
booking. It drives a lane only when it is first in line for that lane and for the junction at its
end. A booking waits only for earlier ones, and a vehicle in a berth is in nobody's way, so no
cycle of waits can form, and every booking gets its turn.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise

import networkx as nx

from planning.solvers.rmdp.layout import Layout

Stretch = str | frozenset[str]  # a junction, or a lane in either direction


class Traffic:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._lines: dict[Stretch, list[str]] = defaultdict(list)

    def take_over(self, strays: Mapping[str, str], routes: Mapping[str, Sequence[str]]) -> set[str]:
        """Start with vehicles on junctions. Books the `routes` that let them leave, in turn.

        Returns those that were booked. No route may be booked through any of the others.
        """
        standing = dict(strays)
        for vehicle, junction in standing.items():
            self._lines[junction].append(vehicle)
        while free := [
            vehicle
            for vehicle in standing
            if vehicle in routes and not set(routes[vehicle][1:]) & set(standing.values())
        ]:
            self.book(free[0], routes[free[0]])
            del standing[free[0]]
        return strays.keys() - standing.keys()

    def book(self, vehicle: str, route: Sequence[str]) -> None:
        for start, end in pairwise(route):
            for stretch in self._ahead(start, end):
                self._lines[stretch].append(vehicle)

    def in_the_way(self, vehicle: str, start: str, end: str) -> str | None:
        """The vehicle that goes first on the next hop, if it is another one."""
        firsts = (self._lines[stretch][0] for stretch in self._ahead(start, end))
        return next((first for first in firsts if first != vehicle), None)

    def arrived(self, vehicle: str, start: str, end: str) -> None:
        """Free what lies behind. Only the vehicle's own report is ground for this."""
        for stretch in (start, frozenset((start, end))):
            if vehicle in self._lines[stretch]:
                self._lines[stretch].remove(vehicle)

    def _ahead(self, start: str, end: str) -> list[Stretch]:
        lane = frozenset((start, end))
        return [lane] if end in self._layout.stations else [lane, end]


def way_aside(layout: Layout, node: str, occupied: Collection[str]) -> list[str] | None:
    """The route from a junction to the nearest berth, past no other vehicle."""
    closed = [other for other in occupied if other != node and other not in layout.stations]
    floor = nx.restricted_view(layout.floor, closed, [])
    metres, routes = nx.single_source_dijkstra(
        floor, node, weight=lambda a, b, _: layout.metres(a, b)
    )
    berths = [station for station in layout.stations if station in routes]
    return list(routes[min(berths, key=metres.__getitem__)]) if berths else None
