"""The kinds of adapter that a component can use."""

from collections.abc import Callable
from typing import Any, NamedTuple

from devices.adapters.person import Person
from devices.adapters.simulated import SimulatedDevice
from devices.models import Component
from devices.ports import Adapter, Clock
from devices.simulation.model import read_model


class AdapterKind(NamedTuple):
    connect: Callable[[Component, Clock], Adapter]
    check_settings: Callable[[Any], object]  # raises InputError


SIMULATED, PERSON = "simulated", "person"
ADAPTERS = {
    SIMULATED: AdapterKind(SimulatedDevice, read_model),
    PERSON: AdapterKind(Person, read_model),  # in a simulated cell, what their steps do
}
