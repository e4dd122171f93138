from contextlib import ExitStack

import pytest

from devices.adapters.remote import link
from devices.adapters.remote.switchboard import Switchboard
from planning.models import Cell
from tests.adapters.bay import Bay
from tests.peers.servers import Mosquitto


@pytest.fixture(autouse=True)
def brisk_links(monkeypatch):
    for name, seconds in {"BUSY_POLL_S": 0.05, "IDLE_POLL_S": 0.2, "MAX_RETRY_S": 0.25}.items():
        monkeypatch.setattr(link, name, seconds)


@pytest.fixture
def hang_up(db):
    yield
    for cell in Cell.objects.all():
        Switchboard.hang_up(cell.pk)


@pytest.fixture
def bay(hang_up):
    return Bay()


@pytest.fixture(scope="module")
def start(tmp_path_factory):
    """Starts a peer, which lasts until the module's end."""
    with ExitStack() as stack:
        yield lambda peer, *args: stack.enter_context(peer(tmp_path_factory.mktemp("peer"), *args))


@pytest.fixture(scope="module")
def mosquitto(start):
    return start(Mosquitto)


@pytest.fixture
def engineer(client, demo, hang_up):
    client.force_login(demo.engineer)
    return client
