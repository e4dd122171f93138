"""Keeps the simulated world and its clock in the database."""

import time
from dataclasses import dataclass

from django.db import transaction

from devices.models import SimulatedCell, SimulatedThing
from devices.simulation.physics import Impossible
from devices.simulation.world import Machine, Piece
from orders.models import Lot
from planning.models import Cell
from planning.solvers.rmdp.lifted import as_text


class StoredWorld:
    """Loads things as they are asked for. Nothing is kept until `save`."""

    def __init__(self, cell: Cell) -> None:
        assert cell.current, "only a published cell has an executor"
        self.cell, self.layout = cell, cell.current.layout
        self._machines: dict[str, Machine] = {}
        self._pieces: dict[str, Piece] = {}

    def machine(self, name: str) -> Machine:
        if not (device := self.layout.device.get(name)):
            raise Impossible(f"{name} is not in the cell")
        if name not in self._machines:
            machine = Machine(**(self._load(name) or {"node": device.node}))
            if not device.is_vehicle or machine.node not in self.layout.node:
                machine.node = device.node  # the engineer has moved it
            self._machines[name] = machine
        return self._machines[name]

    def piece(self, name: str) -> Piece | None:
        if name not in self._pieces and (state := self._load(name)):
            self._pieces[name] = Piece(**state)
        return self._pieces.get(name)

    def add(self, name: str, piece: Piece) -> None:
        self._pieces[name] = piece

    def on_shelf(self, sku: str, station: str | None) -> dict[str, str] | None:
        # The shelves are not simulated apart: they hold what the ledger says.
        lots = Lot.objects.filter(item__sku=sku, location__cell=self.cell.slug, on_hand__gt=0)
        lots = lots.filter(location__station=station) if station else lots
        for attributes in lots.values_list("item__attributes", flat=True)[:1]:
            return {key: str(as_text(value)) for key, value in attributes.items()}
        return None

    def save(self) -> None:
        things = [
            SimulatedThing(cell=self.cell, name=name, state=vars(thing))
            for name, thing in (*self._machines.items(), *self._pieces.items())
        ]
        SimulatedThing.objects.bulk_create(
            things, update_conflicts=True, unique_fields=["cell", "name"], update_fields=["state"]
        )

    def _load(self, name: str) -> dict | None:
        things = SimulatedThing.objects.filter(cell=self.cell, name=name)
        return things.values_list("state", flat=True).first()


@dataclass(frozen=True)
class RunningClock:
    """Tied to the wall clock, so simulated time passes while Lotone is down."""

    speed: float
    set_to: float
    set_at: float

    def now(self) -> float:
        return self.set_to + (time.time() - self.set_at) * self.speed


@transaction.atomic
def start_clock(cell: Cell, speed: float) -> RunningClock:
    """Carry on from the stored time, at a new speed."""
    row, _ = SimulatedCell.objects.select_for_update().get_or_create(cell=cell)
    now = RunningClock(row.speed, row.clock_set_to, row.clock_set_at).now()
    row.speed, row.clock_set_to, row.clock_set_at = speed, now, time.time()
    row.save()
    return RunningClock(row.speed, row.clock_set_to, row.clock_set_at)
