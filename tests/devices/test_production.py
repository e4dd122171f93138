"""Orders from end to end, judged by the simulator's own world and not by the executor's belief."""

from collections import Counter

import pytest

from devices.models import Component, Lease
from orders import catalogue
from orders.models import Product
from planning import cells
from tests.shop import assert_ledger_balances, commands, level, status


def assert_gadget(
    shop, job, colour="blue", shape="hexagon", knob_colour="yellow", polish=True, **_
):
    base = job.run.piece("base")
    assert shop.piece(job, "base")["place"] == "dispatch"
    for part, wanted in {"body": (colour, shape), "knob": (knob_colour, "round")}.items():
        piece = shop.piece(job, part)
        assert (piece["place"], piece["spoiled"]) == (base, False)
        assert (piece["attributes"]["colour"], piece["attributes"]["shape"]) == wanted
        assert (piece["attributes"].get("polished") == "true") == polish


def work_done(order):
    done = commands(order, status="succeeded").values_list("action", flat=True)
    return Counter(a for a in done if a in ("print", "polish", "paint", "assemble"))


@pytest.mark.parametrize(
    ("options", "work"),
    [
        ({}, {"print": 2, "polish": 2, "paint": 2, "assemble": 2}),
        ({"polish": False, "shape": "square"}, {"print": 2, "assemble": 2}),
        ({"polish": False, "colour": "green"}, {"print": 2, "paint": 1, "assemble": 2}),
        (
            {"colour": "white", "shape": "square", "knob_colour": "black"},
            {"polish": 2, "paint": 1, "assemble": 2},
        ),
    ],
)
def test_a_gadget_ends_as_ordered_with_no_more_work_than_it_needs(shop, options, work):
    order = shop.order("desk-gadget", **options)
    shop.run()
    assert status(order) == "completed"
    assert_gadget(shop, order.jobs.get(), **options)
    assert work_done(order) == work


def test_the_default_gadget_keeps_every_kind_of_device_busy_and_uses_up_its_stock(shop):
    order = shop.order("desk-gadget")
    shop.run()
    assert set(commands(order).values_list("device", flat=True)) == {
        *("printer-blue", "printer-yellow", "aimm", "agv", "polisher", "painter", "assembler"),
        "palletiser",
    }
    assert commands(order, status="failed").exists()
    assert (level("gadget-base"), level("filament-blue")) == ((199, 0), (4960, 0))
    assert_ledger_balances()
    assert not Lease.objects.exists()


def test_printers_work_side_by_side(shop):
    order = shop.order("desk-gadget")
    shop.tick()
    assert commands(order, status="running", action="print").count() == 2


def test_a_house_is_built_in_the_chosen_colours(shop):
    order = shop.order("brick-house", wall_colour="red", roof_colour="yellow")
    shop.run()
    house = shop.piece(order.jobs.get(), "house")
    assert (status(order), house["place"], len(house["bricks"])) == ("completed", "dispatch", 26)
    for brick in house["bricks"]:
        assert brick["item"].endswith("yellow" if brick["z"] >= 9 else "red")
    assert commands(order, device__startswith="brick-robot", status="succeeded").count() == 52
    assert level("brick-2x4-yellow") == (356, 0)
    assert_ledger_balances()


def test_an_uploaded_model_is_built_with_its_hanging_brick(shop):
    order = shop.order("custom-bricks", design=shop.upload())
    shop.run()
    bricks = shop.piece(order.jobs.get(), "model")["bricks"]
    assert Counter(brick["item"] for brick in bricks) == {
        "brick-2x2-red": 4,
        "brick-2x8-blue": 1,
        "brick-2x2-yellow": 1,
    }
    assert commands(order, arguments__direction="up", status="succeeded").count() == 1


def test_jobs_share_the_cell_and_say_whom_they_wait_for(shop):
    first, second = shop.order("desk-gadget", 2), shop.order("desk-gadget", shape="square")
    shop.tick()
    assert second.jobs.get().reason == f"waiting for Blue printer, held by order {first.pk}"
    shop.run()
    for job in first.jobs.all():
        assert_gadget(shop, job)
    assert_gadget(shop, second.jobs.get(), shape="square")
    numbers = list(first.events.values_list("order_seq", flat=True))
    assert numbers == list(range(1, len(numbers) + 1))


ENGRAVE = """
  engrave:
    parameters: {laser: laser, station: station, part: part}
    device: $laser
    where: ["stands_at($laser, $station)"]
    pre: {place($part): $station}
    seconds: 10
    outcomes:
      done: {p: 1, set: {engraved($part): true}}
"""


def test_a_new_kind_of_station_is_only_data(shop):
    shop.tick()  # the executor is already running
    cell = shop.cell
    cell.domain = cell.domain.replace("devices: [", "devices: [laser, ") + ENGRAVE
    variable = "variables:\n  engraved(part): {type: boolean, initial: false}"
    cell.domain = cell.domain.replace("variables:", variable)
    cell.save()
    cell.nodes.create(name="engraving", x=7, y=1, station=True)
    cell.lanes.create(start="j2", end="engraving")
    Component.objects.create(
        device=cell.devices.create(name="laser", kind="laser", node="engraving"),
        adapter="simulated",
        settings={"engrave": {"does": "treat", "seconds": 10, "sets": {"engraved": True}}},
    )
    cells.publish(cell)
    draft = catalogue.draft(Product.objects.get(slug="desk-gadget"))
    draft.options.create(name="engrave", label="Engraved", kind="boolean", default=False)
    draft.parts.filter(name="base").update(wanted={"engraved": "{engrave}"})
    catalogue.publish(draft)
    shop.agenda.survey()

    order = shop.order("desk-gadget", engrave=True, polish=False)
    shop.run()
    assert status(order) == "completed"
    assert shop.piece(order.jobs.get(), "base")["attributes"]["engraved"] == "true"
