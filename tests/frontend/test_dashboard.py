from django.db import connection
from django.test.utils import CaptureQueriesContext

from devices.models import Component, Executor
from orders.models import Location
from planning.models import Cell
from tests.shop import commands, level, status


def test_a_quiet_cell_shows_no_trouble(shop, visit):
    shop.tick()
    page = visit("operator").get("/dashboard/").text
    assert "Simulated cell" in page
    assert "Nothing needs attention" in page


def test_a_lost_device_and_a_lost_executor_are_named(shop, visit):
    Component.objects.filter(device__name="painter").update(adapter="unplugged")
    shop.tick()
    Executor.objects.all().delete()
    page = visit("operator").get("/dashboard/").text
    assert "There is no adapter named unplugged" in page
    assert "1 device in trouble" in page
    assert "No executor is driving this cell" in page


def test_the_map_shows_loads_and_busy_devices(shop, visit):
    order = shop.order("desk-gadget")
    shop.run(until=commands(order, action="pickup", status="succeeded").exists)
    floor_map = visit("operator").get("/dashboard/").context["map"]
    loads = {vehicle.device.name: len(vehicle.load.shown) for vehicle in floor_map.vehicles}
    assert loads == {"aimm": 1, "agv": 0}
    assert sum(len(station.pieces.shown) for station in floor_map.stations) == 2
    shop.run(until=commands(order, action="polish").exists)
    floor_map = visit("operator").get("/dashboard/").context["map"]
    assert [s.name for s in floor_map.stations if s.state == "busy"] == ["polishing"]


def test_an_operator_sees_the_failures_and_tries_again(shop, visit):
    shop.simulate("brick-robot", "pick", failure=1)
    order = shop.order("brick-house")
    shop.run()
    response = visit("operator").get("/dashboard/")
    assert {"Failed", "Retry", "Blocked"} <= {entry.word for entry in response.context["feed"]}
    assert "Gave up on this step" in response.text
    assert "Try again" in response.text

    watching = visit("engineer").get("/dashboard/").text
    assert "Try again" not in watching
    assert "/cancel/" not in watching

    assert visit("operator").post(f"/orders/{order.pk}/resume/?next=/stock/").url == "/stock/"
    assert status(order) == "in_production"


def test_without_a_cell_the_dashboard_says_so(visit):
    Cell.objects.update(current=None)
    assert "There is no cell yet" in visit("operator").get("/dashboard/").text
    assert visit("operator").get("/dashboard/workshop/").status_code == 404


def test_a_receipt_is_booked_or_refused(visit):
    operator, store = visit("operator"), Location.objects.get(station="store")
    receipt = {"item": "gadget-base", "location": store.pk, "quantity": 0}
    assert "The quantity must be from 1" in operator.post("/stock/receipts/", receipt).text
    response = operator.post("/stock/receipts/", receipt | {"quantity": 5}, follow=True)
    assert "Booked 5 pcs of gadget-base." in response.text
    assert level("gadget-base") == (205, 0)


def test_stock_can_be_searched(visit):
    page = visit("engineer").get("/stock/?q=KNOB").context["page"]
    assert [item.sku for item in page] == ["gadget-knob-black"]


def test_queries_do_not_grow_with_the_rows(shop, visit):
    operator = visit("operator")

    def queries(order):
        counts = []
        for url in ("/dashboard/", "/orders/", "/stock/", f"/orders/{order.pk}/"):
            with CaptureQueriesContext(connection) as captured:
                assert operator.get(url).status_code == 200
            counts.append(len(captured))
        return counts

    small = shop.order("desk-gadget", 2)
    shop.tick()
    few = queries(small)
    large = shop.order("desk-gadget", 100)
    for _ in range(4):
        shop.order("custom-bricks", design=shop.upload())
    shop.place("desk-gadget", 1000)
    shop.tick()
    assert queries(large) == few
