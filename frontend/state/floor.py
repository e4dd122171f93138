"""A cell's devices and parts, as they were last reported."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from devices.adapters import SIMULATED
from devices.execution.components import NOT_CONNECTED
from devices.models import CellState, Command, Component, Executor, Lease, Run
from planning.models import Cell
from planning.solvers.rmdp.layout import Device, Layout
from planning.solvers.rmdp.lifted import Term, at

TROUBLE = ("offline", "unknown", "silent")


@dataclass(frozen=True)
class Work:
    """An open command."""

    id: int
    order: int
    status: str
    action: str
    arguments: dict[str, Any]
    text: str


@dataclass(frozen=True)
class DeviceReport:
    name: str
    label: str
    is_vehicle: bool
    node: str
    state: str  # idle, held, busy, or one of TROUBLE
    fault: str
    seen_at: datetime | None
    held_by: int | None  # an order
    command: Work | None

    @property
    def in_trouble(self) -> bool:
        return self.state in TROUBLE


@dataclass(frozen=True)
class Piece:
    """A part of an open job, lying at a station or on a vehicle."""

    order: int
    job: int
    part: str
    place: str
    attributes: dict[str, str]


@dataclass(frozen=True)
class Floor:
    layout: Layout
    is_simulated: bool
    has_executor: bool
    devices: list[DeviceReport]
    pieces: list[Piece]

    @property
    def troubled(self) -> list[DeviceReport]:
        return [device for device in self.devices if device.in_trouble]


def published_cells() -> QuerySet[Cell]:
    cells = Cell.objects.exclude(current=None).select_related("current")
    return cells.defer("domain", "current__domain_text")


def read_floor(cell: Cell) -> Floor:
    assert cell.current, "only a published cell has a floor"
    layout, survey = cell.current.layout, _Survey(cell)
    return Floor(
        layout=layout,
        is_simulated=any(c.adapter == SIMULATED for c in survey.components.values()),
        has_executor=CellState.objects.filter(
            cell=cell, executor__in=Executor.objects.alive()
        ).exists(),
        devices=[survey.report(device) for device in layout.devices],
        pieces=_pieces(cell, layout),
    )


def facts_by_part(facts: dict[str, str]) -> dict[str, dict[str, str]]:
    """Turns {"colour(knob)": "red"} into {"knob": {"colour": "red"}}."""
    parts: dict[str, dict[str, str]] = {}
    for variable, value in facts.items():
        if variable.endswith(")") and len((term := Term.parse(variable)).arguments) == 1:
            parts.setdefault(term.arguments[0], {})[term.name] = value
    return parts


class _Survey:
    """Reads each table once, however many devices there are."""

    def __init__(self, cell: Cell) -> None:
        self.state = CellState.objects.filter(cell=cell).first() or CellState()
        components = Component.objects.filter(device__cell=cell).select_related("device")
        self.components = {component.device.name: component for component in components}
        self.holders = dict(Lease.objects.filter(cell=cell).values_list("device", "job__order"))
        commands = cell.commands.filter(status__in=Command.OPEN).select_related("job")
        self.work = {command.device: _work(command) for command in commands}

    def report(self, device: Device) -> DeviceReport:
        component = self.components.get(device.name) or Component(fault=NOT_CONNECTED)
        return DeviceReport(
            name=device.name,
            label=device.label or device.name,
            is_vehicle=device.is_vehicle,
            node=self.state.facts.get(at(device.name), device.node),
            state=self._state(device.name, component),
            fault=component.fault,
            seen_at=component.seen_at,
            held_by=self.holders.get(device.name),
            command=self.work.get(device.name),
        )

    def _state(self, name: str, component: Component) -> str:
        work = self.work.get(name)
        if component.fault:
            return "offline"
        if work and work.status == Command.Status.UNKNOWN:
            return "unknown"
        if not component.seen_at or component.seen_at < timezone.now() - Executor.SILENT_FOR:
            return "silent"
        if work:
            return "busy"
        return "held" if name in self.holders else "idle"


def _work(command: Command) -> Work:
    text = command.text.partition(": ")[2] or command.text  # without the device's label
    order = command.job.order_id
    return Work(command.pk, order, command.status, command.action, command.arguments, text)


def _pieces(cell: Cell, layout: Layout) -> list[Piece]:
    places = {*layout.stations, *layout.vehicles}
    runs = Run.objects.filter(is_open=True, job__cell=cell.slug).order_by("job")
    return [
        Piece(order, job, part, place, attributes)
        for order, job, facts in runs.values_list("job__order", "job", "facts")
        for part, attributes in sorted(facts_by_part(facts).items())
        if (place := attributes.pop("place", "")) in places
    ]
