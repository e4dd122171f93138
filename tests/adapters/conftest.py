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
def mosquitto(tmp_path_factory):
    with Mosquitto(tmp_path_factory.mktemp("mosquitto")) as peer:
        yield peer


@pytest.fixture
def engineer(client, demo, hang_up):
    client.force_login(demo.engineer)
    return client
