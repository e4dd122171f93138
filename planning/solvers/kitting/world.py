"""The recorded world: what the actor believes, from the devices' reports and nothing else."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

from pydantic import TypeAdapter

from planning.solvers.kitting.cell import BELT, MISSING, Cell
from planning.solvers.kitting.commands import DONE, DROPPED, Command, Function
from planning.solvers.kitting.kits import Pose, Slot


@dataclass(frozen=True)
class Part:
    name: str
    type: str
    at: str  # a bin, a tray, an arm, `BELT` or `MISSING`
    pose: Pose = field(default_factory=Pose)
    faulty: bool | None = None  # None until the quality sensor has had it on a tray
    entered: float = 0  # when it came onto the belt

    def fills(self, slot: Slot) -> bool:
        return self.type == slot.type and not self.faulty and self.pose.matches(slot.pose)

    def to_data(self) -> dict[str, Any]:
        return {**vars(self), "pose": {**vars(self.pose)}}


@dataclass
class World:
    arms: dict[str, float]  # where each stood at its last report
    parts: dict[str, Part] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)  # the kit that each tray is set aside for
    shipped: dict[str, list[str]] = field(default_factory=dict)  # each kit's part types
    belt_types: list[str] = field(default_factory=list)  # what the belt is set up to carry
    belt_quiet_since: float = 0
    seen_at: float = -1  # the time of the last sensor reading
    as_of: float = 0  # the time of the newest report
    reports: int = 0
    version: Literal[1] = 1

    @classmethod
    def at_start(cls, cell: Cell) -> Self:
        return cls({name: arm.home for name, arm in cell.arms.items()})

    @staticmethod
    def from_data(data: Any) -> "World":
        return _WORLD.validate_python(data)

    def to_data(self) -> Any:
        return _WORLD.dump_python(self, mode="json")

    def parts_at(self, place: str) -> list[Part]:
        return [part for part in self.parts.values() if part.at == place]

    def tray_of(self, kit: str) -> str | None:
        return next((tray for tray, label in self.labels.items() if label == kit), None)

    def seated(self, kit: str, slot: Slot) -> Part | None:
        tray = self.tray_of(kit)
        return next((p for p in self.parts.values() if p.at == tray and p.fills(slot)), None)


_WORLD, _PART = TypeAdapter(World), TypeAdapter(Part)


def record(world: World, command: Command, outcome: str, observations: Mapping[str, Any]) -> None:
    """Take in the report that ends a command. Give reports once each, and oldest first.

    The observations are the `time`, an arm's `position`, the `part` that it handled as that now
    is, and a sensor `reading`, which is None in a blackout. A refusal has no observations.
    """
    world.reports += 1
    if "position" in observations:
        world.arms[command.device] = observations["position"]
    if "part" in observations:
        _note(world, _PART.validate_python(observations["part"]))
    if outcome == DONE:
        _apply(world, command)
    elif outcome == DROPPED:
        for part in world.parts_at(command.device):
            world.parts[part.name] = replace(part, at=MISSING)
    # A reading that comes late would undo what newer reports have said. So might one taken at the
    # same instant as a pick, just before it.
    if "time" in observations and observations["time"] > world.as_of:
        world.as_of = observations["time"]
        if "reading" in observations:
            _read(world, observations["reading"])


def _apply(world: World, command: Command) -> None:
    match command.function:
        case Function.DISCARD:
            _remove_parts(world, command.device)
        case Function.LABEL:
            world.labels[command.device] = command.arguments["kit"]
        case Function.DELIVER:
            world.shipped[command.arguments["kit"]] = _remove_parts(world, command.device)
            world.labels[command.device] = ""


def _remove_parts(world: World, place: str) -> list[str]:
    return [world.parts.pop(part.name).type for part in world.parts_at(place)]


def _note(world: World, part: Part) -> None:
    """A verdict on a part stands after it has left the quality sensor's view. Faulty is final."""
    known = world.parts.get(part.name)
    if known and (part.faulty is None or known.faulty):
        part = replace(part, faulty=known.faulty)
    world.parts[part.name] = part


def _read(world: World, reading: Mapping[str, Any] | None) -> None:
    """A reading shows every part but those in grippers and those on AGVs that are `away`."""
    if reading is None:
        world.belt_quiet_since = world.as_of  # for all that anyone knows
        return
    seen = [_PART.validate_python(data) for data in reading["parts"]]
    names, hidden = {part.name for part in seen}, {*world.arms, *reading["away"]}
    world.parts = {n: part for n, part in world.parts.items() if n in names or part.at in hidden}
    for part in seen:
        _note(world, part)
    world.seen_at, world.belt_types = world.as_of, list(reading["belt_types"])
    if world.parts_at(BELT):
        world.belt_quiet_since = world.as_of
