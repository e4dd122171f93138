import pytest

from devices.adapters import ADAPTERS
from devices.adapters.remote.driver import Site
from devices.adapters.remote.probe import probe
from devices.models import Command, Wire
from devices.ports import Unreachable
from tests.adapters.bay import connect
from tests.adapters.rigs import WORK, OpcUaJobs, OpcUaPlc, robot


def change(rig, **changes):
    row = rig.component
    connect(row, rig.adapter, **row.connection | row.unseal() | changes)
    return row


class TestOpcUa:
    def test_mistakes_are_named(self, bay, request):
        rig = OpcUaPlc(bay, request)
        right = rig.component.connection | rig.component.unseal()
        mistakes = {
            "refuses the user name or the password": {"password": "wrong"},
            "has another fingerprint": {"fingerprint": "0" * 64},
            r"ns=1;s=Typo cannot be read \(BadNodeIdUnknown": {"status": "ns=1;s=Typo"},
        }
        for words, mistake in mistakes.items():
            with pytest.raises(Unreachable, match=words):
                probe(ADAPTERS[rig.adapter], change(rig, **right | mistake), Site()).result()

    def test_an_argument_that_a_node_cannot_take_is_refused(self, bay, request):
        rig = OpcUaPlc(bay, request)
        assert "is a Float, and cannot take 'soon'" in bay.open().do("work", seconds="soon").detail
        assert rig.runs == 0

    @pytest.mark.parametrize("kind", [OpcUaJobs, OpcUaPlc])
    def test_a_command_that_never_left_is_sent_after_a_restart(self, bay, request, kind):
        rig = kind(bay, request)
        assert bay.open().do("work", **WORK["failing"]).status == "failed"
        bay.restart()
        command = bay.send("work", device="nothing", path=[[0.5, 1]], **WORK["brief"])
        Command.objects.filter(pk=command.pk).update(status="sent", device="it")
        bay.restart()
        assert (bay.wait(command).status, rig.runs) == ("succeeded", 2)

    def test_a_value_goes_from_a_component_through_a_plc_and_back(self, bay, request, mosquitto):
        plc = change(
            OpcUaPlc(bay, request),
            in_ports={"force": "ns=1;s=Force"},
            out_ports={"force": "ns=1;s=Force"},
        )
        sensor, heard = robot(mosquitto, request.addfinalizer, out_ports=["force"]), []

        @sensor.in_port
        def echo(value):
            heard.append(value)

        sensor.join()
        other = bay.add("sensor", "mqtt", address=sensor.address)
        Wire.objects.create(source=other, out_port="force", target=plc, in_port="force")
        Wire.objects.create(source=plc, out_port="force", target=other, in_port="echo")
        bay.open().until(lambda: sensor.emit("force", 2.5) or 2.5 in heard)
