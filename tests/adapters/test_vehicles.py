"""What is special to VDA 5050, against the virtual vehicle of vda-5050-lib."""

import itertools
import json

import pytest

from devices import operating
from devices.adapters.vda5050.lif import read_lif
from devices.commissioning.maps import import_map
from devices.models import CellState, Command
from tests.adapters.rigs import Vda5050
from tests.adapters.wiretap import Wiretap
from tests.peers.servers import Vehicle

MODEL = Vda5050.MODEL | {"load": {"does": "take", "seconds": 1}}
_serials = itertools.count()


@pytest.fixture
def vehicle(bay, mosquitto, tmp_path, request):
    def start(node="west", x=0, y=0, time_lapse=20):
        peer = Vehicle(tmp_path, mosquitto, f"v{next(_serials)}", node, x, y, time_lapse)
        request.addfinalizer(peer.__exit__)
        peer.tap = Wiretap(mosquitto, peer.topic, request.addfinalizer)
        peer.ready()
        bay.add("it", "vda5050", MODEL, speed=1, address=f"{mosquitto.url}/{peer.topic}")
        bay.open()
        return peer

    return start


def drive(bay, start, end):
    return bay.send("move", **{"from": start, "to": end})


def route_of(order):
    return [(node["nodeId"], node["sequenceId"], node["released"]) for node in order["nodes"]]


def test_a_booking_is_released_lane_by_lane_between_a_pick_and_a_drop(bay, vehicle):
    peer = vehicle()
    assert bay.do("load", part="j/body").status == "succeeded"
    bay.components.note_route("it", ["west", "middle", "east"])
    assert bay.wait(drive(bay, "west", "middle")).status == "succeeded"
    assert peer.begun == ["pick", "west_middle"]  # it waits at the end of its base
    second = drive(bay, "middle", "east")
    bay.wait(second, "running")
    bay.restart()
    assert bay.wait(second).status == bay.do("unload", part="j/body").status == "succeeded"
    assert peer.begun == ["pick", "west_middle", "middle_east", "drop"]
    _, first, update, _ = peer.tap.said["order"]
    assert route_of(first) == [("west", 0, True), ("middle", 2, True), ("east", 4, False)]
    assert route_of(update) == [("middle", 2, True), ("east", 4, True)]
    assert update["orderId"] == first["orderId"]
    peer.tap.assert_valid()


def test_a_horizon_gives_way_to_a_new_plan(bay, vehicle):
    peer = vehicle()
    bay.components.note_route("it", ["west", "middle", "east"])
    bay.wait(drive(bay, "west", "middle"))
    assert bay.do("load", part="j/body").status == "succeeded"
    assert "it is at middle" in bay.wait(drive(bay, "west", "middle")).detail
    assert peer.begun == ["west_middle", "pick"]


def test_it_pauses_with_the_cell_and_is_not_overdue_meanwhile(bay, vehicle):
    peer = vehicle(time_lapse=1)
    command = drive(bay, "west", "middle")
    bay.wait(command, "running")
    operating.set_paused(bay.cell, True, "a test")
    bay.components.survey()
    bay.until(lambda: peer.tap.said["state"][-1]["paused"])
    for _ in range(10):
        bay.clock.skipped += 60
        bay.dispatcher.poll()
    assert command.status == "running"
    operating.set_paused(bay.cell, False, "a test")
    bay.components.survey()
    assert bay.wait(command).status == "succeeded"


def test_one_that_stands_in_a_lane_goes_back_to_its_node_first(bay, vehicle):
    peer = vehicle("middle", x=6)
    assert bay.wait(drive(bay, "middle", "north")).status == "succeeded"
    assert [edge.split("-")[-1] for edge in peer.begun] == ["back", "middle_north"]


def test_its_last_will_takes_it_offline(bay, vehicle):
    peer = vehicle("east", x=8)
    bay.until(lambda: bay.fault() or CellState.objects.get().facts == {"at(it)": "east"})
    peer.process.kill()
    assert bay.until(bay.fault) == "its connection is broken"


def test_it_is_given_the_ids_of_its_own_map_and_keeps_to_one_way_edges(bay, vehicle):
    nodes = [
        {"nodeId": name, "mapId": "hall", "nodePosition": {"x": x, "y": 0}}
        for name, x in (("West", 0), ("MIDDLE", 4))
    ]
    edges = [{"edgeId": "E 1", "startNodeId": "West", "endNodeId": "MIDDLE"}]
    lif = json.dumps({"layouts": [{"layoutId": "a", "nodes": nodes, "edges": edges}]})
    import_map(bay.cell, read_lif(lif.encode(), "a.json"), keep_others=True)
    peer = vehicle("West")
    assert bay.wait(drive(bay, "west", "middle")).status == "succeeded"
    assert "one-way" in bay.wait(drive(bay, "middle", "west")).detail
    assert (peer.begun, peer.tap.said["state"][-1]["lastNodeId"]) == (["E 1"], "MIDDLE")


STATE = {
    "version": "2.1.0",
    "orderId": "",
    "orderUpdateId": 0,
    "lastNodeId": "west",
    "lastNodeSequenceId": 0,
    "nodeStates": [],
    "actionStates": [],
    "operatingMode": "AUTOMATIC",
}


def test_a_vehicle_that_restarts_and_never_answers_a_cancel_is_left_to_an_operator(
    bay, mosquitto, request
):
    """A scripted 2.1 vehicle. It takes the order, and later forgets it."""
    state = dict(STATE)

    def answer(topic, message):
        if topic == "order":
            action = message["nodes"][0]["actions"][0] | {"actionStatus": "PAUSED"}
            state.update(orderId=message["orderId"], actionStates=[action])
        if topic in ("order", "instantActions"):
            tap.say("state", state)

    def actions():
        return [a["actionType"] for sent in tap.said["instantActions"] for a in sent["actions"]]

    tap = Wiretap(mosquitto, "uagv/v2/Script/one", request.addfinalizer, answer)
    tap.say("connection", {"version": "2.1.0", "connectionState": "ONLINE"}, retain=True)
    bay.add("it", "vda5050", MODEL, speed=1, address=f"{mosquitto.url}/{tap.topic}")
    command = bay.open().send("load", part="j/body")
    bay.wait(command, "running")
    bay.dispatcher.call_off(command)
    bay.until(lambda: "cancelOrder" in actions())
    state.update(STATE)
    tap.say("state", state)
    assert bay.wait(command).status == "unknown"
    operating.answer_alarm(command.alarms.get(), "failed", "an operator")
    assert bay.wait(command, "failed").status == "failed"
    assert bay.wait(bay.send("load", part="j/body"), "running").status == "running"
    assert len(tap.said["order"]) == Command.objects.count() == 2
    assert {sent["version"] for sent in tap.said["order"]} == {"2.1.0"}
    assert "allowedDeviationXy" not in json.dumps(tap.said["order"])
    tap.assert_valid()
