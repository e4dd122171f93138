"""Lays out the floor map. A station is a card beside its node, where the vehicles stop."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from frontend.state.floor import DeviceReport, Floor, Piece

STATION_PITCH = 250  # between the two closest stations, in the map's units
CARD_WIDTH, CARD_HEIGHT = 212, 108
BERTH = 46  # from a station's node to its card
VEHICLE_PITCH = 42
MARGIN = 12
SLOT = 26  # taken by a device or a part on a card
SLOTS_ON_CARD = 7
SLOTS_ON_VEHICLE = 3


class Spot(NamedTuple):
    x: int
    y: int


@dataclass(frozen=True)
class Row:
    """As many things as fit, each with its x."""

    shown: list[tuple[int, DeviceReport | Piece]]
    more: int


@dataclass(frozen=True)
class Station:
    name: str
    label: str
    corner: Spot
    devices: Row
    pieces: Row
    state: str  # trouble, busy or idle
    fill: int
    capacity: int | None


@dataclass(frozen=True)
class Vehicle:
    device: DeviceReport
    tag: str
    node: Spot
    offset: int  # its own track, so that two at one node both show
    load: Row
    route: list[Spot]

    @property
    def track(self) -> int:
        """Keeps the routes of two vehicles apart, along and across."""
        return self.offset // 2


class FloorMap:
    template = "frontend/dashboard/map.html"
    card = Spot(CARD_WIDTH, CARD_HEIGHT)

    def __init__(self, floor: Floor) -> None:
        self._floor, self._layout = floor, floor.layout
        gaps = (self._layout.metres(a, b) for a, b in combinations(self._layout.stations, 2))
        scale = STATION_PITCH / min(filter(None, gaps), default=4)
        self.nodes = {
            n.name: Spot(round(n.x * scale), round(n.y * scale)) for n in floor.layout.nodes
        }
        self.stations = [self._station(name) for name in self._layout.stations]

    @property
    def lanes(self) -> str:
        ends = ((self.nodes[a], self.nodes[b]) for a, b in self._layout.lanes)
        return "".join(f"M{a.x} {a.y}L{b.x} {b.y}" for a, b in ends)

    @property
    def junctions(self) -> list[tuple[str, Spot]]:
        nodes = (node for node in self._layout.nodes if not node.station)
        return [(self._layout.label(node.name), self.nodes[node.name]) for node in nodes]

    @property
    def vehicles(self) -> list[Vehicle]:
        fleet = [device for device in self._floor.devices if device.is_vehicle]
        pitch = VEHICLE_PITCH / max(1, len(fleet) - 1)
        return [
            Vehicle(
                device=device,
                tag=roof_tag(device.label),
                node=self.nodes.get(device.node)
                or self.nodes[self._layout.device[device.name].node],
                offset=round((index - (len(fleet) - 1) / 2) * pitch),
                load=_row(self._pieces_at(device.name), SLOTS_ON_VEHICLE),
                route=[self.nodes[node] for node in device.route if node in self.nodes],
            )
            for index, device in enumerate(fleet)
        ]

    @property
    def view_box(self) -> str:
        boxes = [(x - BERTH, y - BERTH, x + BERTH, y + BERTH) for x, y in self.nodes.values()]
        corners = [station.corner for station in self.stations]
        boxes += [(x, y, x + CARD_WIDTH, y + CARD_HEIGHT) for x, y in corners]
        lefts, tops, rights, bottoms = zip(*boxes, strict=True)
        left, top = min(lefts) - MARGIN, min(tops) - MARGIN
        return f"{left} {top} {max(rights) + MARGIN - left} {max(bottoms) + MARGIN - top}"

    def _station(self, name: str) -> Station:
        devices = [d for d in self._floor.devices if d.node == name and not d.is_vehicle]
        state = "busy" if any(device.state == "busy" for device in devices) else "idle"
        return Station(
            name=name,
            label=self._layout.label(name),
            corner=self._card_corner(name),
            devices=_row(devices, SLOTS_ON_CARD),
            pieces=_row(self._pieces_at(name), SLOTS_ON_CARD),
            state="trouble" if any(device.in_trouble for device in devices) else state,
            fill=sum(piece.takes_room for piece in self._pieces_at(name)),
            capacity=self._layout.capacities.get(name),
        )

    def _card_corner(self, name: str) -> Spot:
        """On the side that is farthest from the station's lanes."""
        x, y = self.nodes[name]
        lanes = [self.nodes[neighbour] for neighbour in self._layout.floor[name]]

        def clearance(side: tuple[int, int]) -> float:
            bearings = (math.atan2(b - y, a - x) - math.atan2(side[1], side[0]) for a, b in lanes)
            return -max(map(math.cos, bearings), default=0)

        across, down = max([(0, -1), (0, 1), (-1, 0), (1, 0)], key=clearance)
        return Spot(
            x + across * (BERTH + CARD_WIDTH // 2) - CARD_WIDTH // 2,
            y + down * (BERTH + CARD_HEIGHT // 2) - CARD_HEIGHT // 2,
        )

    def _pieces_at(self, place: str) -> list[Piece]:
        return [piece for piece in self._floor.pieces if piece.place == place]


def _row(things: Sequence[DeviceReport | Piece], slots: int) -> Row:
    shown = things if len(things) <= slots else things[: slots - 1]
    return Row([(i * SLOT, thing) for i, thing in enumerate(shown)], len(things) - len(shown))


def roof_tag(label: str) -> str:
    """Short enough for a vehicle's roof: "AGV" stays, and "Mobile manipulator" becomes "MM"."""
    words = label.split()
    return (label if len(words) == 1 else "".join(word[0] for word in words))[:4].upper()
