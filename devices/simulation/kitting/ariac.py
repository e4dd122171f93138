"""Reads an ARIAC 2019 trial file into a trial for our simulator."""

import math
from functools import cache
from pathlib import Path
from typing import Self

from pydantic import model_validator

from devices.simulation.kitting.ariac_parts import pieces_of, pose_of
from devices.simulation.kitting.ariac_schema import DropRegion, Order, TrialFile, Triple
from devices.simulation.kitting.trial import Announcement, Trial
from devices.simulation.kitting.world import Blackout, Drop, TrueWorld
from planning.solvers.documents import Misplaced, decode, parse_yaml, read_bytes
from planning.solvers.kitting import Cell, Kit, Slot

ACROSS_M = {"bin": -0.3, "tray": 0.3, "belt": 1.2}  # Gazebo's x; its y runs along the rail
HALF_WIDTH_M = 0.35  # of a bin or a tray
WRAP_UP_S = 25  # kept back from the time limit, to check the trays and send them off as they are
LONGEST_S = 7200  # for a trial without a time limit


@cache
def ariac_cell() -> Cell:
    path = Path(__file__).with_name("ariac_cell.yaml")
    return parse_yaml(Cell, path.read_text(encoding="utf-8"), path.name)


class _File(TrialFile):
    """Also checks the file against the cell."""

    @model_validator(mode="after")
    def _check_places(self) -> Self:
        cell = ariac_cell()
        for name in self.models_over_bins:
            _check_one_of(name, cell.bins, "models_over_bins", name)
        for name, order in self.orders.items():
            for index, tray in enumerate(order.destinations):
                _check_one_of(tray, [*cell.trays, "any"], "orders", name, "destinations", index)
        for name, region in self.drops.drop_regions.items():
            location = ("drops", "drop_regions", name, "frame")
            _check_one_of(_frame(region), ["world", *cell.trays], *location)
        return self

    @model_validator(mode="after")
    def _check_orders(self) -> Self:
        for name, order in self.orders.items():
            if _original(name) not in self.orders:
                raise Misplaced(f"updates {_original(name)}, which is not there", "orders", name)
            try:
                Kit(name, _slots(self, order))
            except ValueError as error:
                raise Misplaced(str(error), "orders", name, "products") from None
        return self


def _check_one_of(name: str, known: list[str], *location: str | int) -> None:
    if name not in known:
        raise Misplaced(f"{name} is not one of {', '.join(known)}", *location)


def load(path: str | Path) -> Trial:
    return parse(decode(read_bytes(path), str(path)), str(path))


def parse(text: str, source: str) -> Trial:
    file, cell = parse_yaml(_File, text, source), ariac_cell()
    blackout = file.sensor_blackout
    world = TrueWorld(
        {name: arm.home for name, arm in cell.arms.items()},
        pieces_of(file),
        sorted({file.type_of(alias) for alias in file.belt_models}),
        [_drop(file, region) for region in file.drops.drop_regions.values()],
    )
    if blackout and blackout.product_count:
        world.blackout = Blackout(blackout.product_count, blackout.duration)
    limit_s = min(file.time_limit, LONGEST_S) if file.time_limit >= 0 else LONGEST_S
    return Trial(cell, world, _announcements(file, limit_s), limit_s)


def _announcements(file: TrialFile, limit_s: float) -> tuple[Announcement, ...]:
    """Timed orders come first, then the others. Each new order outranks those before it."""

    def start(name: str) -> float:
        order = file.orders[name]
        is_timed = order.announcement_condition == "time"
        return order.announcement_condition_value if is_timed else math.inf

    ranks: dict[str, int] = {}
    announcements = []
    for name in sorted(file.orders, key=start):
        order, original = file.orders[name], _original(name)
        rank = ranks.setdefault(original, len(ranks))
        kits = tuple(
            Kit(
                f"{original}_shipment_{index}",
                _slots(file, order),
                rank,
                None if tray == "any" else tray,
                may_ship_short=True,
                last_call=limit_s - min(WRAP_UP_S, limit_s / 2),
            )
            for index, tray in enumerate(order.destinations or ["any"] * order.shipment_count)
        )
        condition, value = order.announcement_condition, order.announcement_condition_value
        announcements.append(Announcement(original, kits, condition, value))
    return tuple(announcements)


def _original(order: str) -> str:
    return order.partition("_update")[0]


def _slots(file: TrialFile, order: Order) -> tuple[Slot, ...]:
    products = order.products.values()
    return tuple(Slot(file.type_of(p.type), pose_of(p.pose.xyz, p.pose.rpy)) for p in products)


def _frame(region: DropRegion) -> str:
    return region.frame.partition("::")[0]


def _drop(file: TrialFile, region: DropRegion) -> Drop:
    """A region stands for the stations under it. A part that lands on no bin or tray is lost."""
    cell, frame = ariac_cell(), _frame(region)
    x0, y0 = (0.0, 0.0) if frame == "world" else _middle(frame)
    low, high, end = (
        (x0 + spot.xyz[0], y0 + spot.xyz[1], 0.0)
        for spot in (region.min, region.max, region.destination)
    )
    drop = Drop(file.type_of(region.product_type_to_drop), _stations_under(low, high))
    for name in _stations_under(end, end):
        if cell.stations[name].kind != "belt":
            x, y = _middle(name)
            drop.lands_at = name
            drop.pose = pose_of((end[0] - x, end[1] - y, 0), region.destination.rpy)
    return drop


def _stations_under(low: Triple, high: Triple) -> list[str]:
    def is_under(middle: tuple[float, float]) -> bool:
        return all(low[i] - HALF_WIDTH_M <= middle[i] <= high[i] + HALF_WIDTH_M for i in (0, 1))

    return [name for name in ariac_cell().stations if is_under(_middle(name))]


def _middle(name: str) -> tuple[float, float]:
    station = ariac_cell().stations[name]
    return ACROSS_M[station.kind], station.at
