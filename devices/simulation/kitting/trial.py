"""A trial: a cell, what lies in it at the start, and the orders that will be announced."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal

from devices.simulation.kitting.world import TrueWorld
from planning.solvers.kitting import Cell, Kit

Condition = Literal["time", "wanted_products", "unwanted_products"]


@dataclass(frozen=True)
class Announcement:
    """A new order or, if the order has been announced before, its new contents."""

    order: str
    kits: tuple[Kit, ...]
    condition: Condition
    value: float

    def is_due(self, cell: Cell, world: TrueWorld, now: float) -> bool:
        """Parts are counted on one tray, against all of this order's kits. Faulty ones are not."""
        if self.condition == "time":
            return now >= self.value
        asked = Counter(slot.type for kit in self.kits for slot in kit.slots)
        for tray in cell.trays:
            lying = Counter(p.type for p in world.pieces_at(tray).values() if not p.faulty)
            counted = lying & asked if self.condition == "wanted_products" else lying - asked
            if counted.total() >= self.value:
                return True
        return False


@dataclass(frozen=True)
class Trial:
    cell: Cell
    world: TrueWorld
    announcements: tuple[Announcement, ...]  # in the order in which they can come
    time_limit_s: float
