import json

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from rest_framework.test import APIClient

from devices.models import Command
from orders.models import Design, Order, Reservation
from tests.shop import ARCH

HOUSE = {"external_id": "SO-1", "lines": [{"product": "brick-house", "quantity": 1, "options": {}}]}
BRICK = "1 4 0 {} 0 1 0 0 0 1 0 0 0 1 3001.dat\n"


def post(client, route, body=None):
    return client.post(f"/api/v1/{route}/", body, format="json")


def upload(client, data, name="model.ldr"):
    return client.post("/api/v1/designs/", {"file": SimpleUploadedFile(name, data)})


def fault(response, status=400):
    assert response.status_code == status, response.content
    assert response["Content-Type"] == "application/problem+json"
    return response.json()["errors"][0]


def test_every_product_can_be_ordered_with_the_defaults_that_the_catalogue_gives(api):
    erp = api("erp")
    design = upload(erp, ARCH).json()["id"]
    products = APIClient().get("/api/v1/products/").json()["results"]
    assert {"desk-gadget", "brick-house", "custom-bricks"} <= {p["slug"] for p in products}
    for product in products:
        options = {
            o["name"]: design if o["kind"] == "design" else o["default"] for o in product["options"]
        }
        line = {"product": product["slug"], "quantity": 30, "options": options}
        response = post(erp, "orders", {"lines": [line]})
        assert (response.status_code, response.json()["status"]) == (201, "received")


def test_a_repeat_gives_the_same_order_and_another_body_a_conflict(api):
    erp = api("erp")
    first, again = post(erp, "orders", HOUSE), post(erp, "orders", HOUSE)
    assert (first.status_code, again.status_code) == (201, 200)
    assert first.json()["id"] == again.json()["id"]
    other = HOUSE | {"lines": [{"product": "brick-house", "quantity": 2}]}
    assert fault(post(erp, "orders", other), 409)["field"] == "external_id"
    assert post(api("customer"), "orders", other).status_code == 201  # their ids are their own


def test_an_order_has_its_price_and_a_due_date_that_can_change(api):
    erp = api("erp")
    lines = [
        {"product": "desk-gadget", "quantity": 2, "options": {"colour": "green"}},
        {"product": "custom-bricks", "options": {"design": upload(erp, ARCH).json()["id"]}},
    ]
    order = post(erp, "orders", {"external_id": 7, "due_at": "2031-05-06", "lines": lines}).json()
    assert (order["external_id"], order["due_at"]) == ("7", "2031-05-06T23:59:59Z")
    assert ([line["price"] for line in order["lines"]], order["total"]) == (
        ["47.00", "9.50"],
        "56.50",
    )
    route = f"/api/v1/orders/{order['id']}/"
    assert erp.patch(route, {"due_at": None}, format="json").json()["due_at"] is None
    refused = erp.patch(route, {"priority": 2, "due_at": "1999-01-01"}, format="json")
    assert (fault(refused)["field"], erp.get(route).json()["priority"]) == ("due_at", 0)


def test_the_catalogue_gives_the_rules_that_orders_are_held_to(api):
    gadget = APIClient().get("/api/v1/products/desk-gadget/").json()
    assert (gadget["price"], gadget["options"][3]["surcharges"]) == ("18.00", {"true": "4.00"})
    rule = gadget["rules"][0]
    options = {name: values[0] for name, values in rule["when"].items()} | {"polish": False}
    refused = post(
        api("erp"), "orders", {"lines": [{"product": "desk-gadget", "options": options}]}
    )
    assert rule["name"] in fault(refused)["message"]


def test_options_may_come_as_text_in_any_case(api):
    line = {"product": "desk-gadget", "options": {"colour": " Red", "polish": "No"}}
    options = post(api("erp"), "orders", {"lines": [line]}).json()["lines"][0]["options"]
    assert options == {
        "colour": "red",
        "shape": "hexagon",
        "knob_colour": "yellow",
        "polish": False,
        "polish_area": "top and sides",
    }


@pytest.mark.parametrize(
    ("line", "field"),
    [
        ({"options": {"wings": 2}}, "options.wings"),
        ({"options": {"colour": "plaid"}}, "options.colour"),
        ({"options": {"colour": ["red"]}}, "options.colour"),
        ({"options": {"polish": "maybe"}}, "options.polish"),
        ({"option": {"colour": "red"}}, "option"),
        ({"quantity": 0}, "quantity"),
        ({"quantity": 10**9}, "quantity"),
        ({"quantity": 1.5}, "quantity"),
        ({"product": "spaceship"}, "product"),
        ({"product": "custom-bricks"}, "options.design"),
        ({"product": "custom-bricks", "options": {"design": 10**30}}, "options.design"),
    ],
)
def test_a_bad_line_is_named_and_nothing_is_stored(api, line, field):
    lines = [{"product": "brick-house"}, {"product": "desk-gadget"} | line]
    assert fault(post(api("erp"), "orders", {"lines": lines}))["field"] == f"lines[1].{field}"
    assert not Order.objects.exists()
    assert not Reservation.objects.exists()


@pytest.mark.parametrize(
    ("body", "status", "detail"),
    [
        ("{", 400, "line 1, column 2"),
        ("[]", 400, "Expected a dictionary"),
        ('{"lines": []}', 400, "lines: Ensure this field has at least 1"),
        ("[" * 500 + "]" * 500, 400, "nested more than 10 deep"),
        (json.dumps({"lines": [{"product": "brick-house", "quantity": 600}] * 2}), 400, "1,000"),
        (" " * 1_000_001, 413, "too large"),
    ],
    ids=["broken", "list", "no lines", "deep", "too many units", "large"],
)
def test_a_bad_body_gets_a_problem(api, body, status, detail):
    response = api("erp").post("/api/v1/orders/", body, content_type="application/json")
    assert (response.status_code, response["Content-Type"]) == (status, "application/problem+json")
    assert detail in response.json()["detail"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("", "empty"),
        ("0 FILE a.ldr\n1 16 0 0 0 1 0 0 0 1 0 0 0 1 a.ldr\n", "itself"),
        (BRICK.format(0) * 2, "overlap"),
        (BRICK.format(0) + BRICK.format(-96), "float"),
        (BRICK.format(0).replace("3001", "4624"), "4624"),
        ("0 " + "x" * 5_000_000, "larger than 5 MB"),
    ],
    ids=["empty", "self-including", "overlapping", "floating", "unknown part", "large"],
)
def test_a_model_that_cannot_be_built_is_refused_with_the_reason(api, data, cause):
    before = Design.objects.count()
    error = fault(upload(api("customer"), data.encode()))
    assert error["field"] == "file"
    assert "model.ldr" in error["message"]
    assert cause in error["message"]
    assert Design.objects.count() == before


def test_a_design_is_its_owners_alone(api):
    design = upload(api("erp"), ARCH).json()
    assert design["brick_count"] == 6
    customer = api("customer")
    line = {"product": "custom-bricks", "options": {"design": design["id"]}}
    assert fault(post(customer, "orders", {"lines": [line]}))["field"] == "lines[0].options.design"
    assert customer.get(f"/api/v1/designs/{design['id']}/").status_code == 404


def test_a_customer_sees_and_cancels_only_their_own_orders(api):
    customer = api("customer")
    theirs = post(api("erp"), "orders", HOUSE).json()["id"]
    mine = post(customer, "orders", HOUSE).json()["id"]
    assert [row["id"] for row in customer.get("/api/v1/orders/").json()["results"]] == [mine]
    assert customer.get(f"/api/v1/orders/{theirs}/").status_code == 404
    assert post(customer, f"orders/{theirs}/cancel").status_code == 404
    for _ in range(2):
        assert post(customer, f"orders/{mine}/cancel").json()["status"] == "cancelled"


def test_a_completed_order_cannot_be_cancelled(api, shop):
    order = shop.order("custom-bricks", design=shop.upload())
    shop.run()
    assert "completed" in fault(post(api("erp"), f"orders/{order.pk}/cancel"), 409)["message"]


@pytest.mark.parametrize(
    ("method", "route", "allowed"),
    [
        ("get", "orders", {"customer", "operator", "engineer", "erp"}),
        ("post", "orders", {"customer", "erp"}),
        ("post", "orders/999/cancel", {"customer", "operator", "erp"}),
        ("post", "orders/999/resume", {"operator"}),
        ("post", "designs", {"customer", "erp"}),
        ("get", "stock", {"operator", "engineer", "erp"}),
        ("post", "stock/receipts", {"operator"}),
        ("post", "lots/999/count", {"operator"}),
        ("get", "jobs", {"customer", "operator", "engineer", "erp"}),
        *(
            ("get", route, {"operator", "engineer", "erp"})
            for route in ("commands", "lots", "plans", "devices", "units", "events")
        ),
    ],
)
def test_each_route_is_for_its_roles(api, method, route, allowed):
    User.objects.create_user("no-role")
    names = ["customer", "operator", "engineer", "erp", "no-role"]
    codes = {name: getattr(api(name), method)(f"/api/v1/{route}/").status_code for name in names}
    assert {name for name, code in codes.items() if code != 403} == allowed
    for stranger in (APIClient(), APIClient(headers={"Authorization": "Bearer guess"})):
        assert getattr(stranger, method)(f"/api/v1/{route}/").status_code == 401


def test_a_deactivated_users_token_stops_working(api):
    erp = api("erp")
    User.objects.filter(username="erp").update(is_active=False)
    assert erp.get("/api/v1/orders/").status_code == 401


def test_a_receipt_shows_in_the_stock(api, shop):
    shop.place("desk-gadget", 3)
    receipt = {"item": "gadget-base", "cell": "workshop", "station": "store", "quantity": 5}
    operator = api("operator")
    assert post(operator, "stock/receipts", receipt).status_code == 201
    assert (
        fault(post(operator, "stock/receipts", receipt | {"station": "j1"}))["field"] == "station"
    )
    rows = {row["item"]: row for row in operator.get("/api/v1/stock/").json()["results"]}
    assert (rows["gadget-base"]["on_hand"], rows["gadget-base"]["reserved"]) == (205, 3)


def test_a_count_corrects_a_lot(api):
    operator = api("operator")
    [lot] = operator.get("/api/v1/lots/?item=gadget-base&station=store").json()["results"]
    assert post(operator, f"lots/{lot['id']}/count", {"counted": 7}).json()["on_hand"] == 7


def test_an_order_leads_to_its_jobs_plan_devices_and_serial_number(api, shop):
    order, erp = shop.order("desk-gadget", colour="red", shape="round"), api("erp")

    def rows(query):
        return erp.get(f"/api/v1/{query}").json()["results"]

    shop.run(until=Command.objects.exists)
    busy = [device for device in rows("devices/?cell=workshop") if device["command"]]
    assert {device["command"]["order"] for device in busy} == {order.pk}
    shop.run()
    [job], [unit] = rows(f"jobs/?order={order.pk}"), rows(f"units/?order={order.pk}")
    [plan] = rows(f"plans/?job={job['id']}")
    assert rows(f"plans/?order={order.pk}") == [plan]
    assert erp.get(f"/api/v1/units/{job['serial']}/").json().items() >= unit.items()
    plan = erp.get(f"/api/v1/plans/{plan['id']}/").json()
    assert (plan["taken"]["body"], list(plan["made"])) == ("gadget-body-round-red", ["knob"])
    sent = {command["action"] for command in rows(f"commands/?job={job['id']}")}
    assert set() < {action["action"] for action in plan["actions"]} <= sent


def test_commands_are_listed_by_order(api, shop):
    first, second = (shop.order("custom-bricks", design=shop.upload()) for _ in range(2))
    shop.run()
    erp = api("erp")
    rows = erp.get(f"/api/v1/commands/?order={second.pk}").json()["results"]
    assert {row["order"] for row in rows} == {second.pk} != {first.pk}
    assert (rows[0]["device"], rows[0]["action"]) == ("brick-robot", "pick")
    assert fault(erp.get("/api/v1/commands/?order=x"))["field"] == "order"


def test_the_schema_is_valid_and_the_docs_need_no_cdn(api, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", file=tmp_path / "schema.yaml")
    erp = api("erp")
    assert b"/api/v1/orders/{id}/cancel/" in erp.get("/api/schema/").content
    docs = erp.get("/api/docs/")
    assert docs.status_code == 200
    assert b'src="http' not in docs.content
    assert APIClient().get("/api/schema/").status_code == 401
