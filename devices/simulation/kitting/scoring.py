"""ARIAC 2019's completion score, from what really left the cell."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from devices.simulation.kitting.world import Shipment
from planning.solvers.kitting import Kit

PRIORITY_FACTOR = 3  # for every order after the first


@dataclass(frozen=True)
class KitScore:
    kit: str
    points: int
    most_points: int
    missing: list[str]
    tray: str | None = None  # None if it was not shipped
    shipped_at: float | None = None
    parts: list[str] = field(default_factory=list)
    faulty: int = 0


def score(kits: Iterable[Kit], shipments: Iterable[Shipment]) -> list[KitScore]:
    shipped = {shipment.kit: shipment for shipment in shipments}
    return [_score_kit(kit, shipped.get(kit.name)) for kit in kits]


def _score_kit(kit: Kit, shipment: Shipment | None) -> KitScore:
    """A point for each sound part that was asked for, and one more if its pose is right.

    A tray with all the parts and nothing else earns a third for each. The wrong AGV earns nothing.
    """
    asked, factor = Counter(slot.type for slot in kit.slots), PRIORITY_FACTOR if kit.rank else 1
    most = 3 * factor * len(kit.slots)
    if not shipment:
        return KitScore(kit.name, 0, most, sorted(asked.elements()))
    sound = [piece for piece in shipment.pieces.values() if not piece.faulty]
    present = Counter(piece.type for piece in sound) & asked
    posed = sum(any(p.type == s.type and p.pose.matches(s.pose) for p in sound) for s in kit.slots)
    is_exact = present.total() == len(kit.slots) == len(shipment.pieces)
    points = present.total() + posed + is_exact * len(kit.slots)
    return KitScore(
        kit.name,
        factor * points if kit.tray in (None, shipment.tray) else 0,
        most,
        sorted((asked - present).elements()),
        shipment.tray,
        round(shipment.time, 1),
        sorted(shipment.pieces),
        len(shipment.pieces) - len(sound),
    )
