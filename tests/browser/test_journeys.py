"""What a newcomer does, in real Chromium against the real `up` stack."""

import json
import re

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.stack

GATE = b"""0 A gate of two posts and a beam
1 1 -60 -24 0 1 0 0 0 1 0 0 0 1 3003.dat
1 1 60 -24 0 1 0 0 0 1 0 0 0 1 3003.dat
1 15 -60 -48 0 1 0 0 0 1 0 0 0 1 3003.dat
1 15 60 -48 0 1 0 0 0 1 0 0 0 1 3003.dat
1 4 0 -72 0 1 0 0 0 1 0 0 0 1 3007.dat
"""
FLOATING = GATE + b"1 2 0 -240 0 1 0 0 0 1 0 0 0 1 3003.dat\n"


def count_loads(page):
    loads = []
    page.on("request", lambda request: request.is_navigation_request() and loads.append(request))
    return loads


def test_a_gadget_from_the_portal_completes_on_the_dashboard(sign_in):
    operator, customer = sign_in("operator"), sign_in("customer")
    operator.set_viewport_size({"width": 1920, "height": 1080})
    reloads = count_loads(operator)

    customer.get_by_role("link", name="Configure Desk gadget").click()
    customer.get_by_role("group", name="Body colour").get_by_label("Green").check()
    expect(customer.locator("#preview")).to_contain_text("green")
    customer.get_by_role("button", name="Place order").click()
    customer.wait_for_url(re.compile(r"/orders/\d+/"))
    order = customer.url.split("/")[-2]

    expect(operator.locator(f"#order-{order}")).to_contain_text("Completed")
    expect(operator.locator("#vehicle-aimm")).to_have_attribute("style", re.compile("translate"))
    expect(customer.get_by_role("row", name="Body")).to_contain_text(
        re.compile("green.*Joined", re.S)
    )
    assert reloads == []
    assert operator.evaluate("document.documentElement.scrollHeight") == 1080


def test_a_model_ordered_over_rest_is_built_on_the_order_page(sign_in, stack):
    customer = sign_in("customer")
    with stack.api("customer") as api:
        ahead = api.order("brick-house", 20)  # keeps the robot busy until the page is open
        order = api.order("custom-bricks", design=api.upload("gate.ldr", GATE))
        customer.goto(f"/orders/{order}/")
        reloads = count_loads(customer)
        expect(customer.locator("[data-step]")).to_have_count(5)
        expect(customer.locator("[data-step]:visible")).to_have_count(0)
        api.post(f"orders/{ahead}/cancel/").raise_for_status()

    expect(customer.locator("#order-status")).to_have_text("Completed")
    expect(customer.locator("[data-step]:visible")).to_have_count(5)
    assert reloads == []


def test_the_portal_refuses_a_floating_brick_and_takes_a_sound_model(sign_in):
    customer = sign_in("customer")
    customer.get_by_role("link", name="Configure Your own brick model").click()

    def upload(name, data):
        file = {"name": name, "mimeType": "text/plain", "buffer": data}
        customer.locator("[type=file]").set_input_files(file)

    upload("huge.ldr", bytes(5_000_001))
    expect(customer.get_by_role("alert")).to_have_text("This file is too large.")
    upload("<b>floating.ldr", FLOATING)
    expect(customer.get_by_role("alert")).to_contain_text("cannot be built. <b>floating.ldr")
    upload("gate.ldr", GATE)
    expect(customer.get_by_role("region", name="Parts list")).to_contain_text("5 bricks")
    customer.get_by_role("button", name="Place order").click()
    expect(customer.locator("#order-status")).to_have_text("Completed")


def test_updates_leave_the_focus_and_a_confirmation_alone(sign_in, stack):
    operator = sign_in("operator")
    with stack.api("erp") as api:
        short = api.order("desk-gadget", 1000)

        def stir():
            other = api.order("desk-gadget", 1000)
            api.post(f"orders/{other}/cancel/").raise_for_status()
            expect(operator.locator(f"#order-{other}")).to_contain_text("Cancelled")

        cancel = operator.locator(f"#cancel-{short}")
        cancel.focus()
        stir()
        expect(cancel).to_be_focused()
        cancel.press("Enter")
        expect(operator.get_by_role("dialog")).to_be_visible()
        stir()
    operator.get_by_role("button", name="Cancel the order").click()
    expect(operator.locator(f"#order-{short}")).to_contain_text("Cancelled")


def test_after_a_gap_a_page_dims_until_it_has_a_new_snapshot(sign_in):
    operator = sign_in("operator")
    line = {"is_sound": False}

    def relay(socket):
        if line["is_sound"]:
            socket.connect_to_server()
        else:
            layout = {"nodes": [{"name": "j1", "x": 3, "y": 3}, {"name": "j2", "x": 7, "y": 3}]}
            socket.send(json.dumps({"type": "snapshot", "seq": 1, "devices": [], "layout": layout}))
            socket.send('{"type": "event", "seq": 3, "kind": "note"}')

    operator.route_web_socket("**/ws/**", relay)
    operator.reload()
    expect(operator.get_by_text("Not connected.")).to_be_visible()
    expect(operator.locator("#live")).to_have_class(re.compile("stale"))
    line["is_sound"] = True
    expect(operator.locator("#vehicle-agv")).to_have_attribute("style", re.compile("translate"))
    expect(operator.get_by_text("Not connected.")).to_be_hidden()
