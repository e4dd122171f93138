"""What there is in a simulated cell."""

from dataclasses import dataclass, field
from typing import Any, Protocol

from devices.simulation.model import Fault
from planning.solvers.rmdp.layout import Layout


@dataclass
class Machine:
    node: str
    carries: list[str] = field(default_factory=list)  # pieces, or the SKU of a brick
    heading: str = ""  # the node that a vehicle is driving to
    fault: str = ""
    draws: int = 0

    def take_fault(self, can_spoil: bool) -> str:
        """The injected fault that befalls its next command, if any. Only a jam lasts."""
        if self.fault == Fault.JAM:
            return Fault.FAIL
        if self.fault == Fault.SCRAP and not can_spoil:
            return ""
        injected, self.fault = self.fault, ""
        return injected


@dataclass
class Piece:
    place: str  # a station, a machine, or the piece that it is joined to
    attributes: dict[str, str] = field(default_factory=dict)
    bricks: list[dict[str, Any]] = field(default_factory=list)
    shelf: str = ""  # for stock, the station where it has a place of its own
    spoiled: bool = False


class World(Protocol):
    layout: Layout

    def machine(self, name: str) -> Machine: ...

    def piece(self, name: str) -> Piece | None: ...

    def add(self, name: str, piece: Piece) -> None: ...

    def pieces_at(self, station: str) -> int:
        """How many of the station's places were taken when this act began."""

    def on_shelf(self, sku: str, station: str | None) -> dict[str, str] | None:
        """The attributes of an item that lies at the station, or anywhere in the cell."""
