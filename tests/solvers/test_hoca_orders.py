"""The task planner on orders, where joined parts move as one, and the policies that it stores."""

import json
import random
from itertools import count, product

import pytest

from planning.solvers import hoca, rmdp
from tests.solvers.rmdp_cases import (
    JUNCTIONS,
    STATIONS,
    action,
    lane,
    order,
    problem,
    starting,
)
from tests.solvers.rmdp_oracle import follow

PARTS = ("part0", "part1", "part2")


def quick(task, looks=30_000):
    """Stops after a set amount of work, whatever the speed of the machine."""
    result = hoca.solve(task, float("inf"), improve_for=looks, clock=count().__next__)
    assert follow(task, result.policy) == pytest.approx(
        (result.goal_probability, result.expected_cost)
    )
    return result


def stored(policy):
    return json.loads(json.dumps(policy.to_data()))


def mid_job_states(task, how_many):
    rng = random.Random(0)
    for _ in range(how_many):
        state = {name: rng.choice(values) for name, values in task.variables.items()}
        state |= {part: rng.choice((*STATIONS, "agv")) for part in PARTS} | {"hand": "empty"}
        yield state | rng.choice([{}, {rng.choice(PARTS): "aimm", "hand": "full"}])


def with_risky_polish(task, keep_safe):
    actions = list(task.model_dump()["actions"])
    safe = [a for a in actions if a["name"].startswith("polish")]
    for polish in safe:
        part = next(name for name, value in polish["pre"].items() if value == "polisher")
        outcomes = (0.99, polish["outcomes"][0]["set"]), (0.01, {part: "scrap"})
        actions.append(action(f"grind({part})", polish["pre"], 1, *outcomes))
    return problem([a for a in actions if keep_safe or a not in safe], task.init, task.goal)


@pytest.fixture(scope="module")
def gadget():
    return order(seed=13)


@pytest.fixture(scope="module")
def early(gadget):
    return quick(gadget)


def test_an_early_policy_is_near_the_proven_optimum(gadget, early):
    best = hoca.solve(gadget, time_limit=600)
    assert (best.optimal, early.optimal) == (True, False)
    assert best.expected_cost <= early.expected_cost <= 1.01 * best.expected_cost


def test_the_agv_is_used_where_it_pays(gadget, early):
    actions = [a for a in gadget.model_dump()["actions"] if not a["name"].startswith("load")]
    by_hand = hoca.solve(problem(actions, gadget.init, gadget.goal), time_limit=600)
    assert by_hand.optimal
    assert early.expected_cost < 0.97 * by_hand.expected_cost


@pytest.mark.parametrize("held", PARTS)
def test_a_gripper_that_starts_full_still_gets_a_cheap_policy(gadget, held):
    task = starting(gadget, {held: "aimm", "hand": "full"})
    assert quick(task).expected_cost < 0.95 * quick(task, looks=0).expected_cost


def test_tidying_up_puts_down_what_is_held_before_unloading(gadget):
    state = {"aimm": "store", "agv": "store", "part0": "agv", "part1": "aimm", "hand": "full"}
    goal = {"part0": "store", "part1": "store"}
    result = quick(problem(gadget.model_dump()["actions"], gadget.init | state, goal), looks=10**6)
    assert (result.expected_cost, result.optimal) == (pytest.approx(5 + 5 / 0.9 + 5), True)


def test_a_ditch_that_can_be_avoided_changes_nothing(gadget, early):
    actions = [*gadget.model_dump()["actions"], lane("aimm", "j1", "ditch")]
    result = quick(problem(actions, gadget.init, gadget.goal))
    assert result.expected_cost == pytest.approx(early.expected_cost)
    with pytest.raises(hoca.DeadEnd):
        result.policy.action(gadget.init | {"aimm": "ditch"})


def test_a_stranded_agv_is_done_without(gadget):
    actions = [*gadget.model_dump()["actions"], lane("agv", "j1", "ditch")]
    task = problem(actions, gadget.init, gadget.goal)
    stranded = task.init | {"agv": "ditch"}
    assert follow(task, quick(task).policy, stranded)[0] == pytest.approx(1)


def test_a_large_order_takes_no_avoidable_risk():
    assert quick(with_risky_polish(order(seed=1, parts=6), keep_safe=True)).goal_probability == 1


def test_a_large_order_takes_each_unavoidable_risk_once():
    task = with_risky_polish(order(seed=1, parts=6), keep_safe=False)
    to_polish = sum(name.endswith("polished") for name in task.goal)
    assert to_polish > 1
    assert quick(task).goal_probability == pytest.approx(0.99**to_polish)


def test_the_policy_finishes_from_any_mid_job_state(gadget, early):
    for state in mid_job_states(gadget, 15):
        assert follow(gadget, early.policy, state)[0] == pytest.approx(1)


def test_a_restored_policy_answers_alike_in_any_order(gadget, early):
    states = [gadget.init, *mid_job_states(gadget, 100)]
    answers = [early.policy.action(state) for state in states]
    restored = hoca.restore(gadget, stored(early.policy))
    assert [restored.action(state) for state in states[::-1]] == answers[::-1]
    assert follow(gadget, restored) == pytest.approx((1, early.expected_cost))


def test_vehicles_left_anywhere_need_no_planning(gadget, early, monkeypatch):
    restored = hoca.restore(gadget, stored(early.policy))
    monkeypatch.delattr(hoca.Policy, "_plan_again")
    for aimm, agv in product(("dispatch", *JUNCTIONS[:2]), ("bench", JUNCTIONS[5])):
        assert follow(gadget, restored, gadget.init | {"aimm": aimm, "agv": agv})[0] > 0.999


def test_a_stored_policy_is_small(early):
    assert len(json.dumps(early.policy.to_data())) < 20_000


def test_restoring_survives_reordered_keys_and_another_start(gadget, early):
    reordered = rmdp.Problem.model_validate_json(json.dumps(gadget.model_dump(), sort_keys=True))
    restored = hoca.restore(starting(reordered, {"aimm": "j3"}), stored(early.policy))
    assert follow(gadget, restored) == pytest.approx((1, early.expected_cost))


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ({"version": 99}, "version"),
        ({"problem": "0"}, "another problem"),
        ({"options": {"rows": {"fly": [""]}}}, "unknown action, fly"),
        ({"options": {"columns": [["agv", ["j1"]]], "rows": {"fly": ["2"]}}}, "does not fit"),
        ({"actions": None}, "actions"),
        ({"start": {}}, "no value"),
    ],
)
def test_damaged_data_is_refused(gadget, early, damage, message):
    with pytest.raises(ValueError, match=message):
        hoca.restore(gadget, stored(early.policy) | damage)


def test_a_policy_is_refused_for_another_order(early):
    with pytest.raises(ValueError, match="another problem"):
        hoca.restore(order(seed=2), stored(early.policy))


def test_a_malformed_state_is_refused_by_name(gadget, early):
    with pytest.raises(ValueError, match="no value for agv"):
        early.policy.action({name: v for name, v in gadget.init.items() if name != "agv"})
    with pytest.raises(ValueError, match="'roof' is not a value of agv"):
        early.policy.action(gadget.init | {"agv": "roof"})
