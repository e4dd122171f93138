"""Toy soldiers through the real stack, where Celery's workers answer for the teams."""

import pytest

pytestmark = pytest.mark.stack


def test_two_soldiers_are_completed_with_a_borrowed_worker(stack):
    api = stack.api("erp")
    order = api.order("toy-soldier", 2)
    assert api.outcome(order) == "completed"
    commands = api.commands(order)
    assert {command["status"] for command in commands} == {"succeeded"}
    actions = [command["action"] for command in commands]
    assert (actions.count("work"), "cross" in actions) == (12, True)
