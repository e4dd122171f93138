"""Entries for how real devices are reached. No secret is ever written or read."""

from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext as _

from devices import programs
from devices.adapters import SIMULATED, adapter_kind, adapter_kinds
from devices.adapters.remote.driver import RemoteKind
from devices.adapters.vda5050.names import Names
from devices.discovery import LISTENER
from devices.factory_file.document import Place, Transfer
from devices.factory_file.entries import Data, Entry, File, Many, Section, Value, column
from devices.models import Broker, Component, Program, VehicleMap, Wire
from planning.models import Cell, Device
from planning.solvers.documents import validate


class Adapter(Value):
    def assign(self, row: Component, place: Place, transfer: Transfer) -> None:
        row.adapter = place.mapping().get("adapter", SIMULATED)
        if row.adapter not in list(adapter_kinds()):
            raise place["adapter"].fault(
                _("should be one of %(adapters)s") % {"adapters": ", ".join(adapter_kinds())}
            )


class Connection(Value):
    """Stored secrets stay, and count for as long as the address is the same."""

    def __init__(self) -> None:
        super().__init__("connection")

    def assign(self, row: Component | Broker, place: Place, transfer: Transfer) -> None:
        kind = LISTENER if isinstance(row, Broker) else adapter_kind(row.adapter)
        row.connection = {}
        if not isinstance(kind, RemoteKind):
            return
        place, schema = place[self.key], kind.settings
        given, secrets = place.mapping(), schema.secret_names()
        for name in given.keys() & secrets:
            raise place[name].fault(_("is a secret; enter it in the admin"))
        stand_ins = {name: "-" for name in secrets if schema.model_fields[name].is_required()}
        with place.blamed():
            row.connection = validate(schema, {**given, **stand_ins}).split()[0]


class Brokers(Many):
    def attach(self, row: Cell, place: Place, transfer: Transfer) -> None:
        secrets = {broker.address: broker.secrets for broker in self.stored(row)}
        super().attach(row, place, transfer)
        for broker in self.stored(row):
            broker.secrets = secrets.get(broker.address, "")
            broker.save(update_fields=["secrets"])


class Wires(Many):
    def stored(self, row: Cell) -> Iterable[Wire]:
        return Wire.objects.filter(source__device__cell=row)

    def exported(self, row: Cell) -> Iterable[Wire]:
        wires = Wire.objects.filter(source__device__cell=row)
        if not row.current:
            return wires
        names = list(row.current.layout.device)
        return wires.filter(source__device__name__in=names, target__device__name__in=names)

    def remove(self, child: Wire) -> None:
        child.delete()

    def load(self, row: Cell, child: Wire, place: Place, transfer: Transfer) -> None:
        """Unchecked against the ports, since the components may not have answered yet."""
        ends: Data = {field: _component(row, place[key]) for key, field in _Ends.FIELDS.items()}
        ports = {key: place[key].read_as(column(Wire, key)) for key in ("out_port", "in_port")}
        if ends["source"] == ends["target"]:
            raise place["to"].fault(_("should be another device"))
        Wire.objects.get_or_create(**ends, **ports)


class _Ends(Entry):
    FIELDS = {"from": "source", "to": "target"}
    keys, fields = list(FIELDS), list(FIELDS.values())

    def dump(self, row: Any, transfer: Transfer) -> Data:
        return {key: getattr(row, field).device.name for key, field in self.FIELDS.items()}


def _component(cell: Cell, place: Place) -> Component:
    name = place.read_as(column(Device, "name"))
    if not (component := Component.objects.filter(device__cell=cell, device__name=name).first()):
        raise place.fault(_("there is nothing named %(name)s") % {"name": name})
    return component


class _Gcode(File):
    def __init__(self) -> None:
        super().__init__("gzipped", "{0.file_name}.gz")
        self.keys, self.key, self.fields = ["file"], "file", ["gzipped", "file_name"]

    def assign(self, row: Program, place: Place, transfer: Transfer) -> None:
        name, data = transfer.files.read(place[self.key])
        with place[self.key].blamed():
            programs.store(row, data, name)


WIRE = Section(Wire, _Ends(), "out_port", "in_port")
BROKER = Section(Broker, Connection(), left_out=["secrets", "fault"])
PROGRAM = Section(Program, "part", "conditions", "device", _Gcode())
VEHICLE_MAP = Section(
    VehicleMap, Value("names", key="vehicle_map"), check=lambda row: validate(Names, row.names)
)
