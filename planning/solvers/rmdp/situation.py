"""What a ground problem is about: the parts of one or more units, and how things stand."""

from typing import Literal

from planning.solvers.documents import Strict
from planning.solvers.rmdp.layout import JOINED, Layout

STAYS = "(stays)"  # no station can have this name


class Part(Strict):
    """Where and how a part starts, and how it must end."""

    name: str
    station: str
    other_stations: tuple[str, ...] = ()  # where another machine might make it instead
    shelved: bool = False  # it is stock, which takes none of its station's capacity
    has: dict[str, str] = {}
    wanted: dict[str, str] = {}
    path_mm: float = 0  # the length of the tool path over its chosen area
    joins: str = ""  # the part it is fixed to; one that joins none ends at the output
    ends: str = ""  # a station instead, or `STAYS` if it may end anywhere
    unit: int = 0  # which of the units that are planned together it belongs to

    def ends_at(self, layout: Layout) -> str | None:
        if self.ends:
            return None if self.ends == STAYS else self.ends
        return JOINED if self.joins else layout.output

    def takes_room_at(self, station: str) -> bool:
        return not (self.shelved and station == self.station)


class Situation(Strict):
    version: Literal[1] = 1
    parts: tuple[Part, ...]
    facts: dict[str, str] = {}  # those that have changed since the start
    without: tuple[str, ...] = ()  # devices that cannot be used
