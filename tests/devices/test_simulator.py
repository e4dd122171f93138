import pytest

from devices.adapters.simulated import SimulatedDevice
from devices.models import Component
from devices.ports import Phase, Refused, Request
from devices.simulation import storage

BASE = {"part": "j/base", "items": {"j/base": "gadget-base"}}
BOX = {"x": 0, "y": 0, "z": 0, "dx": 2, "dy": 2, "dz": 3}


@pytest.fixture
def device(shop):
    def connect(name, failure=0):
        component = Component.objects.get(device__name=name)
        for function in component.settings.values():
            function["failure"] = failure
        return SimulatedDevice(component, shop.clock)

    return connect


@pytest.fixture
def do(shop):
    keys = iter(range(10_000))

    def to_the_end(device, function, **arguments):
        key = str(next(keys))
        device.func_set(Request(key, function, arguments))
        shop.clock.time += 1000
        return device.exe_status_get(key).outcome

    return to_the_end


def test_a_move_takes_its_driving_time_and_a_repeated_key_does_not_start_it_again(shop, device):
    aimm, request = device("aimm"), Request("k", "move", {"to": "j6"})
    assert aimm.exe_status_get("k").phase is Phase.NEVER_SEEN
    aimm.func_set(request)
    shop.clock.time = 2 + 2 / 0.4 - 0.01
    assert (aimm.exe_status_get("k").phase, aimm.func_get().node) == (Phase.RUNNING, None)
    with pytest.raises(Refused, match="busy"):
        aimm.func_set(Request("other", "move", {"to": "j6"}))
    shop.clock.time += 0.02
    aimm.func_set(request)
    assert (aimm.exe_status_get("k").outcome, aimm.func_get().node) == ("done", "j6")


@pytest.mark.parametrize(
    ("name", "function", "arguments", "reason"),
    [
        ("aimm", "move", {"to": "painting"}, "cannot drive from store to painting"),
        ("aimm", "putdown", BASE, "does not hold"),
        ("aimm", "pickup", {"part": "j/ghost"}, "there is no j/ghost at store"),
        ("aimm", "fly", {}, "no function named fly"),
        ("polisher", "polish", BASE, "there is no gadget-base at polishing"),
        ("brick-robot", "place", {"part": "j/m", "boxes": [BOX]}, "holds no brick"),
        ("brick-robot", "pick", {"item": "brick-9x9-plaid"}, "there is no brick-9x9-plaid"),
        ("brick-robot", "pick", {"part": "j/m", "site": "aside-1"}, "nothing at j/m/aside-1"),
        ("brick-robot", "put_back", {}, "nothing to put back"),
        ("brick-robot", "support", {"part": "j/m", "boxes": [BOX]}, "no such brick"),
        ("brick-robot", "release", {}, "nothing is being supported"),
        ("fitter", "pick", {"item": "bearing-6002", "tool": "press"}, "press is not mounted"),
        ("fitter", "change_tool", {"tool": "welder"}, "has no welder"),
    ],
)
def test_what_is_physically_impossible_is_refused(device, name, function, arguments, reason):
    with pytest.raises(Refused, match=reason):
        device(name).func_set(Request("k", function, arguments))


def test_a_part_cannot_be_loaded_onto_a_vehicle_that_is_elsewhere(device, do):
    assert do(device("aimm"), "pickup", **BASE) == "done"
    with pytest.raises(Refused, match="agv is not at store"):
        do(device("aimm"), "load", part="j/base", onto="agv")


@pytest.mark.parametrize(("z", "reason"), [(1, "in the way"), (6, "nothing to plug")])
def test_a_brick_needs_room_and_something_to_plug_into(device, do, z, reason):
    robot = device("brick-robot")
    do(robot, "pick", item="brick-2x2-yellow")
    do(robot, "place", part="j/m", boxes=[BOX], direction="down")
    do(robot, "pick", item="brick-2x2-yellow")
    with pytest.raises(Refused, match=reason):
        do(robot, "place", part="j/m", boxes=[BOX | {"z": z}], direction="down")


def test_failures_come_at_the_stated_rate_and_change_nothing(device, do):
    agv, here, there, failures = device("agv", failure=0.3), "dispatch", "j7", 0
    for _ in range(200):
        if do(agv, "move", to=there) == "done":
            here, there = there, here
        else:
            failures += 1
        assert agv.func_get().node == here
    assert 40 < failures < 80


def test_a_device_refuses_a_deposed_executor(device):
    device("aimm").func_set(Request("new", "move", {"to": "j6"}, lease=2))
    with pytest.raises(Refused, match="newer executor"):
        device("agv").func_set(Request("old", "move", {"to": "j7"}, lease=1))


def test_the_clock_runs_on_while_lotone_is_down(shop, monkeypatch):
    before = storage.start_clock(shop.cell, speed=10)
    monkeypatch.setattr(storage.time, "time", lambda: before.set_at + 5)
    assert storage.start_clock(shop.cell, speed=1).now() == pytest.approx(before.set_to + 50)


def test_two_tools_cannot_work_in_one_column(device, do):
    first, second = device("brick-robot"), device("brick-robot-2")
    for robot in (first, second):
        do(robot, "pick", item="brick-2x2-yellow")
    placing = {"part": "j/m", "boxes": [BOX], "direction": "down"}
    first.func_set(Request("first", "place", placing))
    with pytest.raises(Refused, match="would run into brick-robot"):
        second.func_set(Request("second", "place", placing | {"boxes": [BOX | {"x": 1}]}))


def test_a_part_of_a_mechanism_needs_its_host_and_a_free_way_in(device, do):
    robot = device("fitter")
    do(robot, "pick", item="gearbox-cover")
    do(robot, "place", part="j/g", name="cover")
    do(robot, "pick", item="spur-gear-z42")
    with pytest.raises(Refused, match="no shaft to fit it to"):
        do(robot, "place", part="j/g", name="wheel", fits_to=["shaft"])
    with pytest.raises(Refused, match="the cover is in the way"):
        do(robot, "place", part="j/g", name="wheel", blocked_by=["cover"])
