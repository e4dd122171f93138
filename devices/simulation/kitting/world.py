"""What there really is in a simulated kitting cell. The methods never see it."""

from dataclasses import dataclass, field
from random import Random
from typing import Any, Literal

from pydantic import TypeAdapter

from planning.solvers.kitting.cell import Odds
from planning.solvers.kitting.kits import Pose

FLOOR = "on the floor"  # out of reach for good
SCRAP = "scrapped"


@dataclass
class Piece:
    type: str
    at: str  # a bin, a tray, an arm, the belt, `FLOOR` or `SCRAP`
    pose: Pose = field(default_factory=Pose)
    faulty: bool = False
    entered: float = 0  # when it comes onto the belt, which may be in the future


@dataclass
class Drop:
    """The gripper loses the first part of this type that it lifts or lowers at these stations."""

    type: str
    over: list[str]
    lands_at: str = FLOOR
    pose: Pose = field(default_factory=Pose)


@dataclass
class Blackout:
    parts: int  # it begins when this many lie on the trays
    seconds: float
    began: float | None = None


@dataclass
class Shipment:
    kit: str
    tray: str
    time: float
    pieces: dict[str, Piece]


@dataclass
class Work:
    device: str
    function: str
    arguments: dict[str, Any]
    started: float
    ends: float
    fails: bool = False  # it takes its time, and changes nothing
    outcome: str = ""  # empty while it runs
    observations: dict[str, Any] = field(default_factory=dict)


@dataclass
class TrueWorld:
    arms: dict[str, float]
    pieces: dict[str, Piece] = field(default_factory=dict)
    belt_types: list[str] = field(default_factory=list)
    drops: list[Drop] = field(default_factory=list)
    blackout: Blackout | None = None
    odds: Odds = field(default_factory=Odds)
    lost: float = 0  # the chance that a part which is dropped by chance falls to the floor
    seed: int = 0
    draws: dict[str, int] = field(default_factory=dict)
    restocked: int = 0
    behind: dict[str, dict[str, int]] = field(default_factory=dict)  # stock, by station and type
    work: dict[str, Work] = field(default_factory=dict)  # by key
    shipments: list[Shipment] = field(default_factory=list)
    version: Literal[1] = 1

    @staticmethod
    def from_data(data: Any) -> "TrueWorld":
        return _WORLD.validate_python(data)

    def to_data(self) -> Any:
        return _WORLD.dump_python(self, mode="json")

    @property
    def running(self) -> list[Work]:
        return [work for work in self.work.values() if not work.outcome]

    def pieces_at(self, place: str) -> dict[str, Piece]:
        return {name: piece for name, piece in self.pieces.items() if piece.at == place}

    def add(self, piece: Piece) -> None:
        """Take in a new piece, which is faulty by the odds."""
        self.restocked += 1
        piece.faulty = self.draw("fault") < self.odds.faulty
        self.pieces[f"{piece.type} #{self.restocked}"] = piece

    def draw(self, matter: str) -> float:
        """Luck depends only on the seed and on how often this matter has come up."""
        self.draws[matter] = self.draws.get(matter, 0) + 1
        return Random(f"{self.seed}/{matter}/{self.draws[matter]}").random()


_WORLD = TypeAdapter(TrueWorld)
