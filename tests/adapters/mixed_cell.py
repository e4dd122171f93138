import re

from django.core.files.uploadedfile import SimpleUploadedFile

from devices.models import Alarm
from orders.models import Event, Product
from tests.adapters.bay import WallClock
from tests.adapters.pages import choose, component_of, page, submit
from tests.adapters.rigs import GCODE
from tests.adapters.wiretap import Wiretap
from tests.devices.test_production import assert_gadget
from tests.peers.servers import Vehicle
from tests.shop import assert_floor_is_clear, commands, status
from tests.stack import eventually

WORKS = "the connection works"


def commission_station(engineer, device, station):
    """The handshake that OPC UA asks of any client: each side trusts the other's certificate."""
    fingerprint, address = station.ready(), f"opc.tcp://127.0.0.1:{station.port}"
    sign_in = {"address": address, "username": "cell", "password": station.password}
    said = choose(engineer, device, "opcua-jobs", **sign_in)
    assert re.search(r"has the fingerprint (\w+)", said)[1] == fingerprint
    said = choose(engineer, device, "opcua-jobs", fingerprint=fingerprint)
    assert "does not trust Lotone's certificate" in said
    station.trust(component_of(device).connection["certificate"])
    assert WORKS in choose(engineer, device, "opcua-jobs")


class TestMixedCell:
    def test_a_gadget_is_made_by_real_and_simulated_devices_together(
        self, engineer, shop, start, mosquitto, octoprint, station, request
    ):
        # It stands at the store, though the cell was drawn with it at dispatch.
        agv = start(Vehicle, mosquitto, "agv", "store", 11, 9, 40)
        agv.ready(), octoprint.ready()
        tap = Wiretap(mosquitto, agv.topic, request.addfinalizer)
        address = f"{mosquitto.url}/{agv.topic}"
        assert "It stands at store" in choose(engineer, "agv", "vda5050", address=address)
        printer = {"address": octoprint.url, "api_key": octoprint.key}
        assert WORKS in choose(engineer, "printer-blue", "octoprint", **printer)
        commission_station(engineer, "polisher", station)
        gcode = SimpleUploadedFile("body.gcode", GCODE["brief"].encode())
        product = Product.objects.get(slug="desk-gadget").pk
        submit(engineer, page("program"), {"product": product, "part": "body", "file": gcode})
        prints, jobs = len(octoprint.begun), len(station.begun)

        # So fast that any real command would be overdue on the cell's clock.
        shop.clock = WallClock(speed=3000)
        shop.restart()
        eventually(
            lambda: shop.survey() or Event.objects.filter(kind="device.located", data__device="agv")
        )
        order = shop.order("desk-gadget")
        eventually(lambda: shop.tick() or status(order) in ("completed", "blocked"), timeout=240)

        assert status(order) == "completed", order.reason
        assert not Alarm.objects.exists()
        assert_gadget(shop, order.jobs.get())
        assert_floor_is_clear()
        assert len(agv.begun) == commands(order, device="agv").count() > 0
        assert len(octoprint.begun) - prints == commands(order, device="printer-blue").count() == 1
        assert len(station.begun) - jobs == commands(order, device="polisher").count() > 0
        assert any(not node["released"] for sent in tap.said["order"] for node in sent["nodes"])
        tap.assert_valid()
