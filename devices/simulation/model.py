"""The simulator's own model of a device. The planners never see it."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any, Literal

from pydantic import Field, RootModel

from planning.solvers import documents
from planning.solvers.assembly import Reach
from planning.solvers.documents import Strict
from planning.solvers.rmdp.lifted import Value

AtBench = Literal[
    "pick", "put_back", "place_brick", "support", "release", "change_tool", "fit", "finish"
]


class Function(Strict):
    does: Literal["drive", "take", "put", "make", "treat", "join", "palletise"] | AtBench
    seconds: float = Field(gt=0)
    failure: float = Field(default=0, ge=0, le=1)
    scrap: float = Field(default=0, ge=0, le=1)  # for make and treat: the part is spoiled
    sets: dict[str, Value] = {}  # attributes that make and treat give; $name is an argument
    feed_mm_s: float | None = Field(default=None, gt=0)  # for treat: along the command's path
    slots: int | None = Field(default=None, gt=0)  # for palletise: the boxes that a pallet bears
    speeds_deg_s: tuple[float, float, float] | None = None  # for palletise: its joints' limits
    reach: Reach | None = None  # for place_brick and support
    aliases: dict[str, str] = {}  # what the domain calls an argument, such as {"part": "piece"}

    def translate(self, arguments: Mapping[str, Any]) -> dict[str, Any]:
        renamed = {ours: arguments[its] for ours, its in self.aliases.items() if its in arguments}
        return {**arguments, **renamed}


class Fault(StrEnum):
    """What an operator can make go wrong with a simulated device."""

    FAIL = "fail"  # its next command
    JAM = "jam"  # it fails every command until it is repaired
    SCRAP = "scrap"  # it spoils the next part that it makes or treats
    FORGET = "forget"  # it does its next command, but cannot say so
    OFFLINE = "offline"  # until it is repaired


class _Model(RootModel[dict[str, Function]]):
    pass


def read_model(settings: Any) -> dict[str, Function]:
    """A device's functions by name. Raises `InputError`."""
    return documents.validate(_Model, settings).root
