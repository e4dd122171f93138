"""What outlives a solve: stored policies, cached routes and the data for inspection."""

import json
from pathlib import Path

import numpy as np
import pytest

from planning.solvers import hoca, rmdp
from planning.solvers.hoca.abstraction import navigation
from planning.solvers.hoca.abstraction.cache import ArrayCache
from tests.solvers.rmdp_cases import action, lane, problem
from tests.solvers.rmdp_cells import cell_order
from tests.solvers.rmdp_oracle import follow

# Written once, by the release that introduced each version. Add to it; never regenerate it.
FROZEN = json.loads((Path(__file__).parent / "fixtures" / "stored_policies.json").read_text())
PRESS = rmdp.Problem.model_validate(FROZEN["problem"])


@pytest.mark.parametrize("name", ["by options", "by actions"])
def test_a_frozen_policy_is_followed_without_planning(name, monkeypatch):
    monkeypatch.delattr(hoca.Policy, "_plan_again")
    assert follow(PRESS, hoca.restore(PRESS, FROZEN[name])) == pytest.approx((1, 8 / 0.8 + 3 + 2))


def test_a_field_added_to_problems_changes_nothing():
    class Later(rmdp.Problem):
        author: str = "nobody"

    later = Later.model_validate(FROZEN["problem"])
    assert hoca.restore(later, FROZEN["by options"]).action(PRESS.init) == "drive"


def test_the_order_of_columns_and_values_is_the_tables_own(monkeypatch):
    monkeypatch.delattr(hoca.Policy, "_plan_again")
    columns = [["part", ["pressed", "blank"]], ["label", ["on"]]]
    table = {"columns": columns, "rows": {"label": ["2 0"], "press": ["2 1"]}}
    policy = hoca.restore(PRESS, FROZEN["by options"] | {"options": table})
    at_press = PRESS.init | {"robot": "press"}
    assert [policy.action(at_press | {"label": v}) for v in ("off", "on")] == ["label", "press"]


def test_a_table_from_another_abstraction_gives_way_to_planning():
    table = {"columns": [["part", ["blank"]]], "rows": {"label": ["0", "1"]}}
    policy = hoca.restore(PRESS, FROZEN["by options"] | {"options": table})
    assert follow(PRESS, policy)[0] == pytest.approx(1)


def errand(vehicle, job, fare):
    actions = [lane(vehicle, "a", "b", fare), lane(vehicle, "b", "a")]
    actions.append(action("work", {vehicle: "b"}, 1, {job: "done"}))
    return problem(actions, {vehicle: "a", job: "open"}, {job: "done"})


def test_routes_are_shared_by_orders_until_the_cell_changes(monkeypatch):
    solved, solve = [], navigation._solve
    monkeypatch.setattr(navigation, "ROUTES", ArrayCache(max_bytes=10**6))
    monkeypatch.setattr(navigation, "_solve", lambda *given: solved.append(1) or solve(*given))
    # The job's name sorts before the vehicle's, then after it, so the states are packed anew.
    orders = errand("m", "a", fare=5), errand("m", "z", fare=5), errand("m", "z", fare=6)
    outcomes = [(hoca.solve(order).expected_cost, len(solved)) for order in orders]
    assert outcomes == [(6, 1), (6, 1), (7, 2)]


def test_the_cache_forgets_what_was_used_longest_ago():
    cache, computed = ArrayCache(max_bytes=200_000), []
    for key in (1, 2, 1, 3, 1, 2):
        cache.get((np.array([key]),), lambda k=key: computed.append(k) or (np.zeros(10_000),))
    assert computed == [1, 2, 3, 2]


def test_inspection_tells_vehicles_from_grippers_and_parts():
    task = cell_order("joined", seed=1)
    task = problem(task.model_dump()["actions"], task.init | {"lamp": "off"}, task.goal)
    seen = hoca.inspect(task)
    assert json.loads(json.dumps(seen)) == seen
    assert (seen["roots"], seen["hubs"], seen["ignored"]) == (["agv", "aimm"], ["hand"], ["lamp"])
    assert seen["layers"][:2] == [[["agv"], ["aimm"], ["lamp"]], [["hand", "part0", "part1"]]]
    assert sorted(unit[0] for unit in seen["units"]) == ["part0", "part1"]
    assert ["aimm", "hand"] in seen["edges"]
    assert ["hand", "aimm"] not in seen["edges"]
    assert 10 ** seen["log10_states"] == pytest.approx(6 * 6 * 2 * 6 * 7 * 2 * 2)
