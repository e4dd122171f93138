"""Lays out a teams cell: each workspace as its grid, and a corridor that joins their gates."""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from frontend.drawing.floor_map import MARGIN, Spot, roof_tag
from frontend.state.floor import DeviceReport, Floor
from frontend.state.teams import Unit, read_workspaces
from planning.models import Cell
from planning.solvers.teams.site import CHARGER, LINE, OBSTACLE, PIT, Workspace
from planning.teams import places

SQUARE = 84  # in the map's units
HEADING, BELT = 34, 62  # above a grid
CORRIDOR, GAP = 92, 30  # below a grid, and between two
GATE_PITCH = 58  # between robots that wait at one gate
TOY_HEIGHT, BATTERY_WIDTH = 44, 30
KINDS = {LINE: "place", PIT: "pit", OBSTACLE: "obstacle"}


@dataclass(frozen=True)
class Toy:
    unit: Unit
    x: int
    stages_done: int  # of this team's
    bands: list[tuple[int, int, str]]  # top, height and colour


@dataclass(frozen=True)
class Area:
    label: str
    corner: Spot  # of the grid
    size: Spot
    squares: list[tuple[Spot, str]]
    stages: list[str]
    line: DeviceReport
    toys: list[Toy]
    waiting: int
    gate: Spot


@dataclass(frozen=True)
class Figure:
    device: DeviceReport
    tag: str
    spot: Spot
    offset: int
    is_charger: bool
    is_on_loan: bool
    tool: str
    battery: int  # the length of its bar


class TeamsMap:
    template = "frontend/dashboard/teams_map.html"
    square = SQUARE

    def __init__(self, cell: Cell, floor: Floor) -> None:
        self._state, self._layout = read_workspaces(cell), floor.layout
        self._devices = {device.name: device for device in floor.devices}
        self._site, self.plan = self._state.site, self._state.plan
        grids = [team.grid for team in self._site.teams]
        self._width = SQUARE * max(len(grid[0]) for grid in grids) + GAP
        self._height = SQUARE * max(map(len, grids)) + HEADING + BELT + CORRIDOR + GAP
        self._columns = math.ceil(math.sqrt(len(grids)))
        self.areas = [self._area(index, team) for index, team in enumerate(self._site.teams)]
        self.nodes: dict[str, Spot] = {}
        for team, area in zip(self._site.teams, self.areas, strict=True):
            self.nodes[places.name_of(team.name, None)] = area.gate
            for x, y in team.floor:
                middle = Spot(area.corner.x + _middle(x), area.corner.y + _middle(y))
                self.nodes[places.name_of(team.name, (x, y))] = middle

    @property
    def view_box(self) -> str:
        rows = math.ceil(len(self.areas) / self._columns)
        width, height = self._columns * self._width - GAP, rows * self._height - GAP
        return f"{-MARGIN} {-MARGIN} {width + 2 * MARGIN} {height + 2 * MARGIN}"

    @property
    def corridors(self) -> str:
        gates = pairwise(area.gate for area in self.areas)
        doors = (f"M{a.gate.x} {a.corner.y + a.size.y}V{a.gate.y}" for a in self.areas)
        return "".join([*doors, *(f"M{a.x} {a.y}H{b.x}" for a, b in gates if a.y == b.y)])

    @property
    def loans(self) -> list[tuple[str, int, str, str]]:
        label, transfers = self._layout.label, self.plan.transfers if self.plan else ()
        return [(label(t.lender), t.count, t.type, label(t.borrower)) for t in transfers]

    @property
    def figures(self) -> list[Figure]:
        figures, crowd = [], Counter[str]()
        for name, robot in self._state.robots.items():
            node, device = places.name_of(robot.team, robot.at), self._devices[name]
            figure = Figure(
                device=device,
                tag=roof_tag(device.label),
                spot=self.nodes[node],
                offset=-GATE_PITCH * crowd[node],
                is_charger=self._site.members[name].type == CHARGER,
                is_on_loan=name not in self._site.team[robot.team].robots,
                tool=robot.tool or "",
                battery=round(BATTERY_WIDTH * robot.battery / self._site.battery),
            )
            crowd[node] += 1
            figures.append(figure)
        return figures

    def _area(self, index: int, team: Workspace) -> Area:
        row, column = divmod(index, self._columns)
        corner = Spot(column * self._width, row * self._height + HEADING + BELT)
        door = _middle(team.squares(PIT)[-1][0])
        return Area(
            label=self._layout.label(team.name),
            corner=corner,
            size=Spot(SQUARE * len(team.grid[0]), SQUARE * len(team.grid)),
            squares=[
                (Spot(SQUARE * x, SQUARE * y), KINDS.get(mark.upper(), "free"))
                for y, marks in enumerate(team.grid)
                for x, mark in enumerate(marks)
            ],
            stages=[stage.name.replace("-", " ") for stage in team.stages],
            line=self._devices[team.line],
            toys=self._toys(team),
            waiting=self._state.waiting[team.name],
            gate=Spot(corner.x + door, (row + 1) * self._height - GAP - CORRIDOR // 2 + 6),
        )

    def _toys(self, team: Workspace) -> list[Toy]:
        before = self._site.stages_before(team.name)
        return [
            Toy(unit, _middle(x), unit.stages_done - before, _bands(unit.colours))
            for (x, _), unit in zip(team.slots, self._state.lines[team.name], strict=True)
            if unit
        ]


def _middle(index: int) -> int:
    return SQUARE * index + SQUARE // 2


def _bands(colours: list[str]) -> list[tuple[int, int, str]]:
    height = max(1, TOY_HEIGHT // len(colours))
    return [(-height * (index + 1), height, colour) for index, colour in enumerate(colours)]
