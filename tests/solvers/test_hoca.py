"""The task planner on problems that can be solved by hand, and how it ends."""

from itertools import count

import pytest

from planning.solvers import hoca
from planning.solvers.hoca.abstraction.cache import ArrayCache
from planning.solvers.outcome import Status
from tests.solvers.rmdp_cases import action, lane, order, problem, starting
from tests.solvers.rmdp_oracle import follow


def solved(task, **limits):
    result = hoca.solve(task, **limits)
    assert result.status is Status.SOLVED
    reported = (result.goal_probability, result.expected_cost)
    assert follow(task, result.policy) == pytest.approx(reported)
    return result


def step(name, origin, cost, *outcomes):
    return action(name, {"s": origin}, cost, *((p, {"s": to}) for p, to in outcomes))


def walk(*steps):
    return problem(list(steps), {"s": "start"}, {"s": "goal"})


def ticking():
    """A clock on which each look takes a millisecond."""
    ticks = count()
    return lambda: next(ticks) / 1000


@pytest.fixture(autouse=True)
def no_cached_routes(monkeypatch):
    """They save looks at the clock, which would make one test depend on another."""
    monkeypatch.setattr(
        "planning.solvers.hoca.abstraction.navigation.ROUTES", ArrayCache(max_bytes=0)
    )


@pytest.fixture
def tiny_memory(monkeypatch):
    monkeypatch.setattr("planning.solvers.hoca.mdp.space.MAX_TRANSITIONS", 1)
    monkeypatch.setattr("planning.solvers.hoca.abstraction.structure.MAX_OUTLOOK_STATES", 1)


def test_retries_count_towards_the_cost():
    task = walk(step("cheap", "start", 1, (0.1, "goal")), step("dear", "start", 4, (0.5, "goal")))
    result = solved(task)
    assert (result.expected_cost, result.optimal) == (pytest.approx(8), True)
    assert result.policy.action(task.init) == "dear"


def test_a_goal_that_already_holds_costs_nothing():
    result = solved(starting(walk(step("go", "start", 1, (1, "goal"))), {"s": "goal"}))
    assert (result.expected_cost, result.goal_probability, result.optimal) == (0, 1, True)
    assert result.policy.action({"s": "goal"}) is None
    assert result.policy.action({"s": "start"}) == "go"


def test_a_problem_with_no_variables_is_solved():
    assert solved(problem([], {}, {})).optimal


def test_a_free_cycle_is_not_taken_for_a_solution():
    there, back = step("there", "start", 0, (1, "aside")), step("back", "aside", 0, (1, "start"))
    assert solved(walk(there, back, step("go", "aside", 3, (1, "goal")))).expected_cost == 3


def test_a_long_shot_is_costed_exactly():
    attempt = step("try", "start", 1, (1e-6, "goal"), (1 - 1e-6, "aside"))
    result = solved(walk(attempt, step("back", "aside", 1, (1, "start"))))
    assert result.expected_cost == pytest.approx(2e6 - 1)


@pytest.mark.parametrize("risk", [0.01, 1e-13])
def test_no_saving_is_worth_any_risk(risk):
    gamble = step("gamble", "start", 1, (1 - risk, "goal"), (risk, "scrap"))
    result = solved(walk(gamble, step("safe", "start", 1e6, (1, "goal"))))
    assert (result.goal_probability, result.expected_cost) == (1, 1e6)


def test_where_risk_is_unavoidable_the_best_chance_comes_before_cost():
    result = solved(
        walk(
            step("cheap", "start", 1, (0.3, "goal"), (0.7, "scrap")),
            step("careful", "start", 10, (0.5, "half"), (0.5, "scrap")),
            step("finish", "half", 4, (0.8, "goal"), (0.2, "scrap")),
        )
    )
    assert (result.goal_probability, result.expected_cost) == pytest.approx((0.4, 12))
    with pytest.raises(hoca.DeadEnd):
        result.policy.action({"s": "scrap"})


def test_polishing_comes_before_the_paint_that_it_would_remove():
    actions = [
        action("paint", {}, 2, {"colour": "red"}),
        action("polish", {}, 3, {"polished": "yes", "colour": "white"}),
    ]
    init, goal = {"colour": "white", "polished": "no"}, {"colour": "red", "polished": "yes"}
    assert solved(problem(actions, init, goal)).expected_cost == 5


def test_a_vehicle_is_parked_after_its_work():
    actions = [lane("v", "a", "b", 2, p=0.5), lane("v", "b", "a", 3)]
    actions.append(action("work", {"v": "b"}, 1, {"done": "yes"}))
    task = problem(actions, {"v": "a", "done": "no"}, {"v": "a", "done": "yes"})
    assert solved(task).expected_cost == pytest.approx(4 + 1 + 3)


def test_work_beyond_a_one_way_lane_is_done_last():
    actions = [lane("v", "home", "near"), lane("v", "home", "far", 9), lane("v", "far", "home", 9)]
    actions += [action(f"work {at}", {"v": at}, 1, {at: "done"}) for at in ("near", "far")]
    init = {"v": "home", "near": "open", "far": "open"}
    result = solved(problem(actions, init, {"near": "done", "far": "done"}))
    assert result.expected_cost == 21
    assert result.policy.action(init | {"v": "near", "far": "done"}) == "work near"
    with pytest.raises(hoca.DeadEnd):
        result.policy.action(init | {"v": "near"})


def gears(*finish):
    """Two dials that can only be turned together, so that there is no hierarchy."""
    turns = [
        action(f"turn {n}", {"a": str(n)}, 1, {"a": str(n + 1), "b": str(n + 1)}) for n in range(9)
    ]
    last = action("finish", {"a": "2", "b": "2"}, 1, *finish)
    overrun = action("overrun", {"a": "9"}, 1, *finish)
    return problem([*turns, last, overrun], {"a": "0", "b": "0"}, {"a": "done"})


def test_a_near_goal_is_found_among_too_many_states_to_enumerate(tiny_memory):
    result = solved(gears({"a": "done"}))
    assert (result.expected_cost, result.optimal) == (3, False)


def test_running_out_of_memory_is_not_reported_as_infeasible(tiny_memory):
    result = hoca.solve(gears((0.5, {"a": "done"}), (0.5, {"a": "jammed"})))
    assert result.status is Status.TIMEOUT
    assert "memory" in result.reason


def test_an_unreachable_fact_is_named():
    actions = [action("paint", {}, 1, {"colour": "red"}), action("cut", {}, 1, {"shape": "round"})]
    init, goal = {"colour": "white", "shape": "plain"}, {"colour": "gold", "shape": "round"}
    result = hoca.solve(problem(actions, init, goal))
    assert (result.status, result.policy) == (Status.INFEASIBLE, None)
    assert result.unreachable == {"colour": "gold"}
    assert "colour = gold" in result.reason


def test_facts_that_exclude_each_other_are_named_without_bystanders():
    actions = [action(f"fit {x}", {"bolt": "free"}, 1, {x: "on", "bolt": "used"}) for x in "ab"]
    actions.append(action("fit c", {}, 1, {"c": "on"}))
    init = dict.fromkeys("abc", "off") | {"bolt": "free"}
    result = hoca.solve(problem(actions, init, dict.fromkeys("abc", "on")))
    assert (result.status, result.unreachable) == (Status.INFEASIBLE, {"a": "on", "b": "on"})
    assert result.reason.endswith("together")


@pytest.mark.parametrize("limit", [0, 0.05, 0.5])
def test_running_out_of_time_is_not_reported_as_infeasible(limit):
    result = hoca.solve(order(seed=1), limit, clock=ticking())
    assert (result.status, result.policy, result.unreachable) == (Status.TIMEOUT, None, {})
    assert limit <= result.seconds <= limit + 0.005


@pytest.mark.parametrize("limit", [5, 8, 15])
def test_an_interrupted_search_keeps_its_best_policy(limit):
    result = solved(order(seed=1), time_limit=limit, clock=ticking())
    assert limit <= result.seconds <= limit + 0.005
    assert not result.optimal


def test_improve_for_waits_for_the_first_policy_and_no_longer():
    lines = []
    first = solved(order(seed=1), improve_for=0, progress=lines.append)
    assert len(lines) == 1
    assert f"{first.expected_cost:.2f}" in lines[0]
    later = solved(order(seed=1), time_limit=600, improve_for=12, clock=ticking())
    assert later.seconds == pytest.approx(12, abs=0.005)
    assert later.expected_cost < first.expected_cost


def test_the_causal_graph_links_preconditions_and_joint_effects():
    actions = [action("act", {"a": "0", "b": "0"}, 1, (0.5, {"b": "1"}), (0.5, {"c": "1"}))]
    task = problem(actions, dict.fromkeys("abcd", "0"), {"c": "1"})
    graph = hoca.causal_graph(task)
    assert set(graph) == set("abcd")
    assert set(graph.edges) == {("a", "b"), ("a", "c"), ("b", "c"), ("c", "b")}
    assert hoca.layers(task) == [{"a", "d"}, {"b", "c"}]
