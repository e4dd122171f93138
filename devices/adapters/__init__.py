"""The kinds of adapter that a component can use."""

import logging
from collections.abc import Callable, Iterable
from functools import cache
from importlib.metadata import entry_points
from typing import NamedTuple

from django.utils.translation import gettext_noop as _

from devices.adapters.mqtt.settings import ComponentSettings
from devices.adapters.octoprint.settings import PrinterSettings
from devices.adapters.opcua.settings import JobControlSettings, PlcSettings
from devices.adapters.person import Person
from devices.adapters.remote.driver import RemoteKind
from devices.adapters.simulated import SimulatedDevice
from devices.adapters.simulated_kitting import SimulatedKittingDevice
from devices.adapters.simulated_teams import SimulatedTeamDevice
from devices.adapters.vda5050.settings import VehicleSettings
from devices.models import Component
from devices.ports import Adapter, Clock
from planning.models import Cell

logger = logging.getLogger(__name__)

ENTRY_POINTS = "lotone.adapters"


class LocalKind(NamedTuple):
    """An adapter that answers from the database."""

    label: str
    connect: Callable[[Component, Clock], Adapter]


SIMULATORS: dict[str, type[SimulatedDevice]] = {
    Cell.Kind.TOURS: SimulatedDevice,
    Cell.Kind.KITTING: SimulatedKittingDevice,
    Cell.Kind.TEAMS: SimulatedTeamDevice,
}


def _simulated(component: Component, clock: Clock) -> Adapter:
    return SIMULATORS[component.device.cell.kind](component, clock)


SIMULATED, PERSON, MQTT = "simulated", "person", "mqtt"
ADAPTERS: dict[str, LocalKind | RemoteKind] = {
    SIMULATED: LocalKind(_("Simulated"), _simulated),
    PERSON: LocalKind(_("A person"), Person),
    "vda5050": RemoteKind(
        _("VDA 5050 vehicle"), VehicleSettings, "devices.adapters.vda5050.vehicle.Vehicle"
    ),
    "octoprint": RemoteKind(
        _("OctoPrint"),
        PrinterSettings,
        "devices.adapters.octoprint.printer.Printer",
        needs_program=True,
    ),
    "opcua-jobs": RemoteKind(
        _("OPC UA: ISA-95 Job Control"),
        JobControlSettings,
        "devices.adapters.opcua.job_control.JobControl",
    ),
    "opcua-plc": RemoteKind(_("OPC UA: plain PLC"), PlcSettings, "devices.adapters.opcua.plc.Plc"),
    MQTT: RemoteKind(
        _("Lotone component over MQTT"),
        ComponentSettings,
        "devices.adapters.mqtt.component.MqttComponent",
    ),
}


def adapter_kind(name: str) -> LocalKind | RemoteKind | None:
    return ADAPTERS.get(name) or _installed().get(name)


def adapter_kinds() -> dict[str, LocalKind | RemoteKind]:
    """Ours, then those of other packages."""
    return {**ADAPTERS, **_installed()}


def all_simulated(adapters: Iterable[str]) -> bool:
    """People aside. One real device makes a cell a real one."""
    return set(adapters) - {PERSON} == {SIMULATED}


def real_devices(cell_slug: str) -> set[str]:
    """The names of those that are neither simulated nor a person."""
    components = Component.objects.filter(device__cell__slug=cell_slug)
    real = components.exclude(adapter__in=[SIMULATED, PERSON]).filter(device__is_removed=False)
    return set(real.values_list("device__name", flat=True))


@cache
def _installed() -> dict[str, RemoteKind]:
    kinds = {}
    for entry in entry_points(group=ENTRY_POINTS):
        try:
            if entry.name in ADAPTERS or not isinstance(kind := entry.load(), RemoteKind):
                raise TypeError("it should be a RemoteKind, under a name of its own")
            kinds[entry.name] = kind
        except Exception:  # one broken package must not stop the factory
            logger.exception("The adapter %s cannot be loaded", entry.name)
    return kinds
