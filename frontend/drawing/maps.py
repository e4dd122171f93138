"""How each kind of cell is drawn on the dashboard."""

from collections.abc import Callable
from typing import Protocol

from frontend.drawing.floor_map import FloorMap
from frontend.drawing.teams_map import TeamsMap
from frontend.state.floor import Floor
from planning.models import Cell


class Map(Protocol):
    """Its template has it as `map`. The script glides each #vehicle-NAME to a #node-NAME."""

    template: str


MAPS: dict[str, Callable[[Cell, Floor], Map]] = {
    Cell.Kind.TOURS: lambda cell, floor: FloorMap(floor),
    Cell.Kind.KITTING: lambda cell, floor: FloorMap(floor),
    Cell.Kind.TEAMS: TeamsMap,
}


def map_of(cell: Cell, floor: Floor) -> Map:
    return MAPS[cell.kind](cell, floor)
