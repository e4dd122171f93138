"""Keeps the bins and the belt of a running cell filled, and its world small.

Only the front of the stock is simulated piece by piece. The rest is a count for each station.
"""

from collections import Counter

from pydantic import Field, PositiveFloat

from devices.simulation.kitting.world import FLOOR, SCRAP, Piece, TrueWorld
from planning.solvers.documents import Strict
from planning.solvers.kitting.cell import BELT, Cell, Chance, Odds
from planning.solvers.kitting.kits import Pose

SHIPMENTS_KEPT = 12


class Conditions(Strict):
    """The simulator's own model of a kitting cell. The methods never see it."""

    odds: Odds = Odds()
    flipped: Chance = 0  # for a part as it is delivered
    lost: float = Field(default=0, ge=0, le=1)  # for a dropped part: it falls to the floor
    bin_front: int = Field(default=6, gt=0)  # parts of one item that lie ready in a bin
    belt_front: int = Field(default=2, gt=0)  # parts of one item that go round on the belt
    belt_pitch_s: PositiveFloat = 8  # between two of those


class Supply:
    def __init__(self, cell: Cell, world: TrueWorld, conditions: Conditions) -> None:
        self._cell, self._world, self._conditions = cell, world, conditions

    def book(self, station: str, type_: str, count: int) -> None:
        """A delivery or, with a negative count, parts that turn out not to be there."""
        behind = self._world.behind.setdefault(station, {})
        total = behind.get(type_, 0) + count
        behind[type_] = max(0, total)
        places = (*self._cell.bins, BELT)
        loose = [n for n, p in self._world.pieces.items() if p.type == type_ and p.at in places]
        for name in loose[: max(0, -total)]:
            del self._world.pieces[name]

    def replenish(self, now: float) -> None:
        self._sweep()
        for station in self._cell.stores:
            self._bring_forward(station, now)
        on_belt = self._world.pieces_at(BELT).values()
        for piece in on_belt:
            if now > piece.entered + self._cell.belt_s + self._cell.seconds.pick:
                piece.entered = self._next_gap(piece.type, now)
        self._world.belt_types = sorted({piece.type for piece in on_belt})

    def bring_round(self, arm: str, station: str, part: str, now: float) -> None:
        """The belt is a loop, so an arm that comes too late waits for the part's next pass."""
        piece, stop = self._world.pieces.get(part), self._cell.stations.get(station)
        if piece and stop and piece.at == BELT and arm in self._cell.arms:
            arrives = now + self._cell.travel_s(arm, self._world.arms[arm], stop.at)
            if arrives > piece.entered + stop.after_s:
                piece.entered = max(now, arrives - stop.after_s)

    def _bring_forward(self, station: str, now: float) -> None:
        world, conditions = self._world, self._conditions
        is_bin = station in self._cell.bins
        at, front = (station, conditions.bin_front) if is_bin else (BELT, conditions.belt_front)
        ready = Counter(piece.type for piece in world.pieces_at(at).values())
        behind = world.behind.get(station, {})
        for type_ in sorted(behind):
            for _ in range(min(behind[type_], front - ready[type_])):
                behind[type_] -= 1
                pose = Pose(flipped=world.draw("flip") < conditions.flipped)
                entered = 0 if is_bin else self._next_gap(type_, now)
                world.add(Piece(type_, at, pose, entered=entered))

    def _next_gap(self, type_: str, now: float) -> float:
        ahead = [p.entered for p in self._world.pieces_at(BELT).values() if p.type == type_]
        return max([now, *(entered + self._conditions.belt_pitch_s for entered in ahead)])

    def _sweep(self) -> None:
        world = self._world
        world.pieces = {n: p for n, p in world.pieces.items() if p.at not in (FLOOR, SCRAP)}
        world.draws = {
            matter: count
            for matter, count in world.draws.items()
            if "/" not in matter or matter.partition("/")[2] in world.pieces
        }
        del world.shipments[:-SHIPMENTS_KEPT]
