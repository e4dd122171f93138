import pytest

from devices.adapters import ADAPTERS
from devices.adapters.remote.driver import Site
from devices.adapters.remote.probe import probe
from devices.models import Component
from devices.ports import Unreachable
from tests.adapters.bay import connect
from tests.adapters.rigs import OctoPrint


@pytest.fixture
def printer(bay, request):
    rig = OctoPrint(bay, request)
    bay.open()
    return rig


def reconnect(printer, **changes):
    component = Component.objects.get()
    values = {"address": component.address, "api_key": printer.peer.key} | changes
    connect(component, "octoprint", **values)
    return component


class TestOctoPrint:
    def test_a_cancel_at_the_printer_is_not_a_failure(self, printer, bay):
        command = printer.send("endless")
        bay.until(lambda: printer.peer.state() == "Printing" and command.status == "running")
        printer.peer.api.post("job", json={"command": "cancel"})
        assert bay.wait(command).status == "cancelled"

    def test_nothing_is_printed_onto_an_uncleared_bed(self, printer, bay):
        assert bay.wait(printer.send("brief")).status == "succeeded"
        assert "its bed must be cleared" in bay.wait(printer.send("brief")).detail
        reconnect(printer, clears_its_bed=True)
        bay.components.survey()
        assert (bay.wait(printer.send("brief")).status, printer.runs) == ("succeeded", 2)
        assert len(printer.peer.api.get("files/local/lotone").json()["children"]) == 1

    def test_a_wrong_key_or_path_is_named(self, printer):
        mistakes = {
            "does not accept the API key": {"api_key": "wrong"},
            "no OctoPrint answers": {"address": f"{printer.peer.url}/elsewhere"},
        }
        for words, mistake in mistakes.items():
            with pytest.raises(Unreachable, match=words):
                probe(ADAPTERS["octoprint"], reconnect(printer, **mistake), Site()).result()
