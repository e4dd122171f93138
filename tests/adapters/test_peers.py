"""Every test that needs OctoPrint or the OPC UA server, in one module so that each starts once."""

import pytest

from tests.adapters.contract import TestContract, rig  # noqa: F401
from tests.adapters.mixed_cell import TestMixedCell  # noqa: F401
from tests.adapters.printers import TestOctoPrint, printer  # noqa: F401
from tests.adapters.rigs import Vda5050
from tests.adapters.stations import TestOpcUa  # noqa: F401
from tests.peers.servers import OctoPrint, Station, Vehicle


@pytest.fixture(scope="module")
def octoprint(start):
    return start(OctoPrint)


@pytest.fixture(scope="module")
def station(start):
    return start(Station)


@pytest.fixture(scope="module")
def vehicle(start, mosquitto):
    peer = start(Vehicle, mosquitto, "bay", "west", 0, 0, Vda5050.TIME_LAPSE)
    peer.ready()
    return peer
