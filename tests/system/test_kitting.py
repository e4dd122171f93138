"""A kit through the real stack."""

import pytest

pytestmark = pytest.mark.stack


def test_a_kit_is_completed_unattended(stack):
    api = stack.api("erp")
    order = api.order("parts-kit")
    assert api.outcome(order) == "completed"
    commands = api.commands(order)
    done = [command for command in commands if command["status"] == "succeeded"]
    assert sum(command["action"] == "deliver" for command in done) == 1
    assert any(command["arguments"].get("station", "").startswith("belt") for command in done)
    assert not [command for command in commands if "refused" in command["detail"]]
