"""Benches at work: several robots, a person, and mechanisms. Judged by the simulator's world."""

import json
from collections import Counter

import pytest
from django.core.files.base import ContentFile

from devices import operating
from devices.models import Alarm, SimulatedBrick
from devices.simulation.model import Fault
from orders import catalogue, designs, lifecycle, stock
from orders.errors import Refusal
from orders.models import Item, Location, Product
from planning import cells
from tests.shop import assert_floor_is_clear, commands, level, status
from tests.shop_files import CART
from tests.solvers.brick_models import brick

ROBOTS = ("brick-robot", "brick-robot-2")
TOWER = [brick(0, 0, z) for z in (0, 3, 6, 9)]  # each robot picks ahead, and waits for the other
LOW_HANGER = [brick(0, 0, 0, dz=6), brick(0, 0, 6, dx=6), brick(4, 0, 3)]
SEESAW = [brick(7, 0, 0), brick(0, 0, 3, dx=16, grams=9)]
SEESAW += [brick(x, 0, 6, grams=200) for x in (0, 14)]
BLOCK = b"""
name: Bearing block
tools: [gripper, %s]
parts:
  - {name: block, stock: block-40, tool: gripper}
  - {name: bearings, stock: bearing-6002, count: 2, tool: %s, fits_to: [block]}
"""


@pytest.fixture
def shop(shop):
    for device in (*ROBOTS, "fitter"):
        for function in ("pick", "place"):
            shop.simulate(device, function, failure=0)
    return shop


def order_of(shop, bricks):
    design = shop.upload(json.dumps({"bricks": bricks}).encode(), "model.json")
    return shop.order("custom-bricks", design=design)


def assert_built(shop, order, bricks):
    assert status(order) == "completed"
    piece = shop.piece(order.jobs.get(), "model")
    corners = [sorted((b["x"], b["y"], b["z"]) for b in each) for each in (piece["bricks"], bricks)]
    assert (piece["place"], corners[0]) == ("dispatch", corners[1])
    assert_floor_is_clear()


def done(order, *fields, **filters):
    rows = commands(order, status="succeeded", **filters).exclude(device__in=["aimm", "agv"])
    return Counter(rows.values_list(*fields, flat=len(fields) == 1))


def take_out(shop, device):
    operating.set_in_service(shop.device(device), False, "operator")


def enter_product(shop, slug, data):
    design = designs.upload_design(ContentFile(data, f"{slug}.yaml"), owner=None)
    draft = catalogue.draft(Product.objects.create(slug=slug, name=slug, cell="workshop"))
    draft.parts.create(name="block", design=design)
    catalogue.publish(draft)
    item = Item.objects.create(sku="block-40", name="Block")
    stock.receive(item, Location.objects.get(station="assembly"), 1)


def test_two_robots_build_the_house_in_under_two_thirds_of_the_time(shop):
    seconds = []
    for robots in (1, 2):
        shop.set_planner(robots=robots)
        order, started = shop.order("brick-house"), shop.clock.time
        shop.run(until=lambda order=order: done(order, "action")["place"] == 26)
        seconds.append(shop.clock.time - started)
        assert done(order, "action") == {"pick": 26, "place": 26}
        assert len(done(order, "device")) == robots
    assert SimulatedBrick.objects.count() == 52
    assert seconds[0] == 52 * 8
    assert seconds[1] <= 0.65 * seconds[0]


def test_a_slow_robot_holds_up_only_what_depends_on_it(shop):
    shop.simulate("brick-robot", "pick", seconds=80)
    shop.set_planner(robots=2, reach=[{"x": x, "y": 0, "radius": 5} for x in (0, 20)])
    order_of(shop, [*TOWER, *(one | {"x": 20} for one in TOWER)])
    shop.run(until=lambda: SimulatedBrick.objects.count() == 4)
    assert set(SimulatedBrick.objects.values_list("x", flat=True)) == {20}


@pytest.mark.parametrize("lost", ROBOTS)
@pytest.mark.parametrize("after_s", [0, 8, 16])
def test_the_other_robot_finishes_whatever_a_lost_one_held(shop, lost, after_s):
    order = order_of(shop, TOWER)
    shop.run(until=lambda: shop.clock.time >= after_s)
    take_out(shop, lost)
    sent = commands(order, device=lost).count()
    shop.run(until=lambda: shop.restart() or SimulatedBrick.objects.count() == 4)
    shop.run()
    assert_built(shop, order, TOWER)
    assert commands(order, device=lost).count() == sent
    assert level("brick-2x2-red") == (0, 0)


def test_without_a_person_a_robot_empties_the_gripper_of_one_that_was_given_up(shop):
    shop.without_stand_in()
    shop.device("finisher").delete()
    cells.publish(shop.cell)
    order = order_of(shop, TOWER)
    shop.tick()
    operating.inject_fault(shop.device("brick-robot"), Fault.JAM, "operator")
    shop.run()
    assert_built(shop, order, TOWER)
    assert done(order, "device", action="put_back") == {"brick-robot-2": 2}


def test_a_bench_that_has_lost_both_robots_says_so_and_goes_on_with_one(shop):
    order = order_of(shop, TOWER)
    shop.tick()
    for robot in ROBOTS:
        take_out(shop, robot)
    shop.run()
    assert "Second brick robot, which is out of service" in order.jobs.get().reason
    operating.set_in_service(shop.device("brick-robot-2"), True, "operator")
    shop.run()
    assert_built(shop, order, TOWER)


@pytest.mark.parametrize(
    ("settings", "lost", "supporter"),
    [
        ({}, None, "brick-robot-2"),
        ({"robots": 1, "operator_supports": True}, None, "finisher"),
        ({"operator_supports": True}, "brick-robot", "finisher"),
    ],
)
def test_a_robot_or_a_person_holds_what_would_fall(shop, settings, lost, supporter):
    shop.set_planner(strict=True, **settings)
    if lost:
        take_out(shop, lost)
    order = order_of(shop, SEESAW)
    shop.run(until=lambda: SimulatedBrick.objects.count() == 3)
    assert shop.thing(supporter)["supports"]
    shop.run()
    assert_built(shop, order, SEESAW)


def test_a_sub_assembly_is_built_aside_and_plugged_in_whole(shop):
    shop.set_planner(multi_grasp=True)
    order = order_of(shop, LOW_HANGER)
    shop.run(until=lambda: SimulatedBrick.objects.filter(site__endswith="aside-1").count() == 2)
    shop.run()
    assert_built(shop, order, LOW_HANGER)
    assert (level("brick-2x2-red"), level("brick-2x6-red")) == ((0, 0), (0, 0))


def test_a_strict_cell_rejects_what_it_would_otherwise_warn_of(shop):
    shop.set_planner(strict=True)
    order = order_of(shop, LOW_HANGER)
    assert order.status == "rejected"
    assert "room for all of" in order.reason


@pytest.mark.parametrize(("bricks", "during"), [(TOWER, "place"), (SEESAW, "support")])
def test_cancelling_empties_every_hand_and_uses_only_what_was_built_in(shop, bricks, during):
    shop.set_planner()
    order = order_of(shop, bricks)
    shop.run(until=commands(order, action=during).exists)
    lifecycle.cancel_order(order.pk)
    shop.run()
    assert_floor_is_clear()
    built = len(shop.piece(order.jobs.get(), "model")["bricks"])
    assert 0 < built == order.jobs.get().movements.count() < len(bricks)


def test_a_person_adds_the_manual_parts_before_the_model_is_fetched(shop):
    shop.without_stand_in()
    order = shop.order("custom-bricks", design=shop.upload(CART, "cart.ldr"))
    shop.run()
    instruction, job = Alarm.objects.get(), order.jobs.get()
    assert "add 2 x black 4624" in instruction.text
    assert len(shop.piece(job, "model")["bricks"]) == 2
    assert not commands(order, device="aimm").exists()
    operating.answer_alarm(instruction, "done", "operator")
    shop.run()
    model = shop.piece(job, "model")
    assert (model["place"], [part["count"] for part in model["fitted"]]) == ("dispatch", [2])


def test_a_cell_without_a_person_rejects_manual_parts_by_name(shop):
    shop.device("finisher").delete()
    cells.publish(shop.cell)
    order = shop.order("custom-bricks", design=shop.upload(CART, "cart.ldr"))
    assert order.status == "rejected"
    assert "nobody at the bench can add 2 x black 4624" in order.reason


def test_a_gearbox_is_built_from_its_parts_list_with_whichever_tool_was_left_on(shop):
    order = shop.order("gearbox", 2)
    assert level("bearing-6002") == (160, 8)
    shop.run()
    assert status(order) == "completed"
    for job in order.jobs.all():
        gearbox = shop.piece(job, "gearbox")
        assert (gearbox["place"], len(gearbox["fitted"])) == ("dispatch", 21)
        assert job.commands.first().action == "change_tool"
    assert (level("bearing-6002"), level("bolt-m5x20")) == ((152, 0), (228, 0))
    assert_floor_is_clear()


def test_another_mechanism_is_only_data_and_no_brick_supplier_delivers_for_it(shop):
    enter_product(shop, "block", BLOCK % (b"press", b"press"))
    order, second = shop.order("block"), shop.order("block")
    shop.run()
    fitted = shop.piece(order.jobs.get(), "block")["fitted"]
    assert [part["item"] for part in fitted] == ["block-40", "bearing-6002", "bearing-6002"]
    assert (status(second), second.reason) == ("blocked", "Short of stock: 1 more of block-40.")


def test_a_mechanism_needs_its_tools_and_an_engineer(shop):
    data = BLOCK % (b"welder", b"welder")
    with pytest.raises(Refusal, match="Only an engineer"):
        shop.upload(data, "block.yaml")
    enter_product(shop, "block", data)
    assert (
        "no robot has all the tools for block.yaml (gripper, welder)" in shop.order("block").reason
    )


def test_the_simulator_has_its_own_idea_of_a_robots_reach(shop):
    shop.without_stand_in()
    for robot in ROBOTS:
        shop.simulate(robot, "place", reach={"x": 50, "y": 0, "radius": 5})
    order = order_of(shop, TOWER[:1])
    shop.run()
    assert "does not reach" in commands(order, action="place").first().detail
    assert not SimulatedBrick.objects.exists()
