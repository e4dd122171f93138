from devices.forecast import learning
from devices.forecast.what_if.experiment import add_like
from planning import cells
from planning.solvers.rmdp.grounding import ground
from planning.solvers.rmdp.situation import Part, Situation
from tests.forecast.records import record
from tests.shop import assert_floor_is_clear, commands, status

PARTS = [Part(name=f"p{unit}", station="store", unit=unit) for unit in range(4)]


def who(revision, function, **situation):
    """For each part, the devices that a plan could have do this to it."""
    calls = ground(revision.domain, revision.layout, Situation(parts=PARTS, **situation)).calls
    doing = [call for call in calls.values() if call.function == function]
    return [{c.device for c in doing if c.arguments["part"] == part.name} for part in PARTS]


def with_twins(shop, *names):
    for name in names:
        add_like(shop.cell, name)
    return cells.publish(shop.cell)


def test_units_are_shared_out_unless_that_could_strand_a_part(shop):
    revision, both = with_twins(shop, "aimm"), [{"aimm", "aimm-2"}] * 4
    assert who(revision, "putdown") == [{"aimm"}, {"aimm"}, {"aimm-2"}, {"aimm-2"}]
    assert who(revision, "putdown", facts={"place(p0)": "aimm-2"}) == both
    assert who(revision, "putdown", without=["agv"]) == both


def test_a_flaky_device_is_owed_no_share(shop):
    revision = with_twins(shop, "painter")
    assert who(revision, "paint")[0] == {"painter"}
    record(shop.order("gearbox").jobs.get(), "painter", "paint", ["done", "failed"] * 20, 25)
    assert who(learning.publish(shop.cell), "paint")[0] == {"painter", "painter-2"}


def test_a_second_robot_gets_work(shop):
    with_twins(shop, "aimm")
    in_stock = {"colour": "red", "shape": "round", "knob_colour": "black", "polish": False}
    order = shop.order("desk-gadget", quantity=2, **in_stock)
    shop.run()
    assert status(order) == "completed"
    assert_floor_is_clear()
    assert {c.device for c in commands(order, action="pickup")} == {"aimm", "aimm-2"}


def test_devices_that_each_excel_at_something_are_both_left_to_choose_from(shop):
    with_twins(shop, "aimm")
    slow = {"timed": 50, "ratio": 3, "speed": shop.cell.devices.get(name="aimm").speed}
    learned = {"aimm": {"pickup": slow}, "aimm-2": {"putdown": slow}}
    revision = cells.publish_experience(shop.cell, learned, "", "")
    assert who(revision, "putdown") == [{"aimm", "aimm-2"}] * 4
