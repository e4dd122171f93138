"""What is ordered: kits, each a tray with a part in every slot."""

import math
from dataclasses import dataclass
from itertools import combinations

TOLERANCE_M = 0.03
TOLERANCE_RAD = 0.1


@dataclass(frozen=True)
class Pose:
    """Metres from the middle of a tray, and radians. Off a tray only `flipped` counts."""

    x: float = 0
    y: float = 0
    yaw: float = 0
    flipped: bool = False

    def covers(self, other: "Pose") -> bool:
        return math.hypot(self.x - other.x, self.y - other.y) <= TOLERANCE_M

    def matches(self, other: "Pose") -> bool:
        turn = abs(math.remainder(self.yaw - other.yaw, math.tau))
        return turn < TOLERANCE_RAD and self.flipped == other.flipped and self.covers(other)


@dataclass(frozen=True)
class Slot:
    type: str
    pose: Pose


@dataclass(frozen=True)
class Kit:
    name: str
    slots: tuple[Slot, ...]
    rank: int = 0  # a higher one has first call on arms, trays and scarce parts
    tray: str | None = None  # the AGV that must take it, if that matters
    since: float = 0  # when it joined the work or last changed
    may_ship_short: bool = False  # otherwise it waits for the bins to be restocked
    last_call: float | None = None  # from then on, one that may ship short takes no more parts
    on_hold: bool = False  # it keeps its tray and what lies in its slots, and nothing more happens

    def __post_init__(self) -> None:
        for first, second in combinations(self.slots, 2):
            if first.pose.covers(second.pose):
                raise ValueError(f"the {first.type} and the {second.type} lie on the same spot")

    def is_closed(self, now: float) -> bool:
        return self.may_ship_short and self.last_call is not None and now >= self.last_call
