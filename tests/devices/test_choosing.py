"""RAE-Plan against plain RAE, in the choice among like machines."""

import pytest

from devices.forecast import learning
from planning.models import Cell
from tests.devices.test_faults import add_twin
from tests.shop import commands

ONE_PRINT = {"knob_colour": "black", "polish": False}


def printers(order):
    return list(commands(order, action="print").values_list("device", flat=True))


@pytest.fixture
def shop(shop):
    """The first blue printer has just failed four times, and that has been published."""
    shop.simulate("printer-blue", "print", failure=1)
    order = shop.order("desk-gadget", **ONE_PRINT)
    shop.run(until=lambda: commands(order, action="print", status="failed").count() == 4)
    shop.simulate("printer-blue", "print", failure=0)
    shop.run(until=commands(order, action="print", status="succeeded").exists)
    add_twin(shop, "printer-blue")
    learning.publish(shop.cell)
    return shop


@pytest.mark.parametrize(
    ("engine", "chosen"), [("rae", "printer-blue"), ("rae-plan", "printer-blue-2")]
)
def test_only_rae_plan_avoids_a_machine_with_a_bad_record(shop, engine, chosen):
    Cell.objects.update(engine=engine)
    shop.restart()
    order = shop.order("desk-gadget", **ONE_PRINT)
    shop.tick()
    assert printers(order) == [chosen]


def test_rae_plan_waits_for_a_good_machine_that_is_nearly_done(shop):
    shop.restart()
    first = shop.order("desk-gadget", **ONE_PRINT)
    shop.tick()
    shop.clock.time += 115
    second = shop.order("desk-gadget", **ONE_PRINT)
    shop.tick()
    assert second.jobs.get().reason == f"waiting for printer-blue-2, held by order {first.pk}"
    shop.run(until=lambda: printers(second))
    assert printers(second) == ["printer-blue-2"]
