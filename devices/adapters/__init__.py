"""The kinds of adapter that a component can use."""

from collections.abc import Callable
from typing import Any, NamedTuple

from devices.adapters.person import Person
from devices.adapters.simulated import SimulatedDevice
from devices.adapters.simulated_kitting import SimulatedKittingDevice
from devices.adapters.simulated_teams import SimulatedTeamDevice
from devices.models import Component
from devices.ports import Adapter, Clock
from devices.simulation.model import read_model
from planning.models import Cell


class AdapterKind(NamedTuple):
    connect: Callable[[Component, Clock], Adapter]
    check_settings: Callable[[Any], object]  # raises InputError


SIMULATORS: dict[str, type[SimulatedDevice]] = {
    Cell.Kind.TOURS: SimulatedDevice,
    Cell.Kind.KITTING: SimulatedKittingDevice,
    Cell.Kind.TEAMS: SimulatedTeamDevice,
}


def _simulated(component: Component, clock: Clock) -> Adapter:
    return SIMULATORS[component.device.cell.kind](component, clock)


SIMULATED, PERSON = "simulated", "person"
ADAPTERS = {
    SIMULATED: AdapterKind(_simulated, read_model),
    PERSON: AdapterKind(Person, read_model),  # in a simulated cell, what their steps do
}
