"""What is left to do, worked out afresh from the floor, so that no method has to remember."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

from planning.solvers.kitting.cell import BELT, MISSING
from planning.solvers.kitting.commands import Function
from planning.solvers.kitting.floor import Floor
from planning.solvers.kitting.kits import Kit, Slot
from planning.solvers.kitting.world import Part


@dataclass(frozen=True)
class Want:
    """An empty slot for which the cell has a part."""

    kit: Kit
    slot: Slot
    tray: str | None  # None while the kit could still get either
    is_open: bool  # the tray is there, and nothing lies on the slot


class Needs:
    """Shares the parts in the cell out among the kits, by rank and then by age.

    So there are never more wants of a type than loose parts of it. When parts are too few, the
    last kits go short, and give up even those that are on their trays already.
    """

    def __init__(self, floor: Floor) -> None:
        self.floor, self.cell = floor, floor.cell
        leaving = {
            c.device: c.kit for c in floor.under_way.values() if c.function == Function.DELIVER
        }
        kits = (k for k in floor.kits.values() if k.name not in floor.world.shipped)
        self.kits = sorted(
            (k for k in kits if k.name not in leaving.values()), key=lambda k: -k.rank
        )
        self.picking = {
            command.arguments["part"]: arm
            for arm, command in floor.under_way.items()
            if command.function == Function.PICK
        }
        self.loose: dict[str, list[Part]] = defaultdict(list)  # by place: those not in their slots
        self.supply: Counter[str] = Counter()
        for part in floor.world.parts.values():
            if part.at not in leaving:
                self._count(part)
        self.tray_of: dict[str, str] = {}
        self.wants: list[Want] = []
        self.short: dict[str, list[str]] = {}  # for each kit, the types that it has to go without
        left = dict(self.supply)
        for kit in self.kits:
            self._allot(kit, left)

    @property
    def has_missing_part(self) -> bool:
        return bool(self.loose[MISSING])

    @cached_property
    def scarce(self) -> set[str]:
        """The types of which one more faulty part would leave a kit short."""
        demand = Counter(slot.type for kit in self.kits if not kit.on_hold for slot in kit.slots)
        sound = [part.type for part in self.floor.world.parts.values() if part.faulty is False]
        lacking = {type_ for types in self.short.values() for type_ in types}
        tight = {t for t, n in demand.items() if self.supply[t] <= n and sound.count(t) < n}
        return lacking | tight

    def wants_of(self, arm: str) -> list[Want]:
        return [w for w in self.wants if w.tray and arm in self.cell.served_by[w.tray]]

    def at_hand(self, arm: str) -> Counter[str]:
        """How many usable parts of each type an arm holds or can fetch by itself."""
        places = [arm, *(name for name, arms in self.cell.served_by.items() if arm in arms)]
        return Counter(p.type for place in places for p in self.loose[place] if not p.faulty)

    def kit_on(self, tray: str) -> Kit | None:
        return next((kit for kit in self.kits if self.tray_of.get(kit.name) == tray), None)

    def _count(self, part: Part) -> None:
        if part.name in self.picking:
            part = replace(part, at=self.picking[part.name])
        self.loose[part.at].append(part)
        if not part.faulty and part.at != BELT:
            self.supply[part.type] += 1

    def _allot(self, kit: Kit, left: dict[str, int]) -> None:
        tray = self._find_tray(kit)
        lying = self.loose[tray] if tray else []
        empty = []
        for slot in kit.slots:
            seated = next((part for part in lying if part.fills(slot)), None)
            if seated and left[slot.type]:
                left[slot.type] -= 1
                lying.remove(seated)
            else:
                empty.append(slot)
        self.short[kit.name] = []
        if kit.on_hold:
            return
        is_there = tray is not None and tray not in self.floor.under_way
        for slot in empty:
            if left.get(slot.type) and not kit.is_closed(self.floor.now):
                left[slot.type] -= 1
                is_open = is_there and not any(part.pose.covers(slot.pose) for part in lying)
                self.wants.append(Want(kit, slot, tray or kit.tray, is_open))
            else:
                self.short[kit.name].append(slot.type)

    def _find_tray(self, kit: Kit) -> str | None:
        for tray, label in self.floor.world.labels.items():
            if label == kit.name and kit.tray in (None, tray):
                self.tray_of[kit.name] = tray
                return tray
        return None
