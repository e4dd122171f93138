"""An operator deals with a fault, in real Chromium against the real `up` stack."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_journeys import GATE, count_loads

pytestmark = pytest.mark.stack


@pytest.fixture
def without_stand_in(sign_in):
    """At this speed the simulated operator would answer within a second."""
    engineer = sign_in("engineer")

    def set_delay(seconds):
        engineer.goto("/admin/devices/simulatedcell/")
        engineer.locator("#result_list").get_by_role("link", name="Workshop").click()
        field = engineer.get_by_label("The simulated operator answers after")
        before = field.input_value()
        field.fill(seconds)
        engineer.get_by_role("button", name="Save", exact=True).click()
        expect(engineer.get_by_text("was changed successfully")).to_be_visible()
        return before

    usual = set_delay("")
    yield
    set_delay(usual)  # and it repairs whatever a failed test has left jammed


def test_an_operator_injects_a_fault_and_answers_its_alarm(sign_in, stack, without_stand_in):
    operator = sign_in("operator")
    operator.set_viewport_size({"width": 1920, "height": 1080})
    reloads = count_loads(operator)
    # No order can do without the mobile manipulator.
    robot, menu = operator.locator("#device-aimm"), operator.get_by_role("dialog")

    robot.get_by_role("link", name="Controls").click()
    menu.get_by_label("Simulate a fault").select_option(label="Jam until repaired")
    menu.get_by_role("button", name="Inject the fault").click()
    expect(robot).to_contain_text("Fault injected")
    with stack.api("customer") as api:
        order = api.order("custom-bricks", design=api.upload("gate.ldr", GATE))

    alarm = operator.locator(".alarm", has_text="keeps failing")
    note = alarm.get_by_label("Note")
    note.fill("A wheel is stuck")
    note.press("Enter")  # which must answer nothing
    alarm.get_by_role("button", name="I'll see to it").click()
    expect(alarm).to_contain_text("operator is seeing to it")
    expect(note).to_have_value("A wheel is stuck")
    assert operator.evaluate("document.documentElement.scrollHeight") == 1080

    robot.get_by_role("link", name="Controls").click()
    menu.get_by_role("button", name="Repair").click()
    alarm.get_by_role("button", name="Try again").click()
    expect(operator.locator(f"#order-{order}")).to_contain_text("Completed")
    expect(alarm).to_have_count(0)
    expect(robot).to_contain_text("Idle")
    assert reloads == []
