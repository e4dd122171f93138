"""The paper's own method and its baselines."""

from itertools import count

import pytest

from planning.solvers import hoca
from planning.solvers.outcome import Status
from tests.solvers.rmdp_cases import action, handling, lane, problem, random_problem, starting
from tests.solvers.rmdp_oracle import Oracle, follow, least_certain_cost

LEARNERS = ("q-learning", "one-layer", "two-layers")


def cost_by(method, task, **options):
    result = hoca.solve(task, 10**6, method=method, clock=count().__next__, **options)
    assert follow(task, result.policy) == pytest.approx((1, result.expected_cost))
    return result.expected_cost


def two_parts():
    """Both wait in the store for a distant painter, so one trip with the AGV beats three."""
    places, parts = ("store", "painter"), ("p", "q")
    actions = [lane("aimm", *way, 40, p=0.9) for way in (places, places[::-1])]
    actions += [lane("agv", *way, 10, p=0.9) for way in (places, places[::-1])]
    actions += [a for part in parts for place in places for a in handling(part, place)]
    actions += [action(f"paint {x}", {x: "painter"}, 2, (0.9, {f"{x}.red": "yes"})) for x in parts]
    init = dict.fromkeys(("aimm", "agv", *parts), "store") | {"hand": "empty"}
    flags = ("p.red", "q.red")
    return problem(actions, init | dict.fromkeys(flags, "no"), dict.fromkeys(flags, "yes"))


@pytest.mark.parametrize("method", ["value-iteration", "q-learning", "one-layer"])
def test_up_to_one_layer_finds_the_shared_trip(method):
    assert cost_by(method, two_parts()) == pytest.approx(least_certain_cost(two_parts()), rel=0.01)


def test_two_layers_carry_the_parts_one_at_a_time():
    drives, each_part = 3 * 40 / 0.9, 6 / 0.9 + 5 + 2 / 0.9
    assert cost_by("two-layers", two_parts()) == pytest.approx(drives + 2 * each_part)


@pytest.mark.parametrize("method", LEARNERS)
def test_goals_in_every_layer_are_met_from_a_full_gripper(method):
    task = starting(two_parts(), {"q": "aimm", "hand": "full"})
    goal = {"p.red": "yes", "p": "store", "q": "store", "aimm": "painter"}
    task = task.model_copy(update={"goal": goal})
    assert cost_by(method, task) <= 1.1 * least_certain_cost(task)


@pytest.mark.parametrize("method", LEARNERS)
def test_learning_avoids_scrap_and_free_cycles(method):
    actions = [
        action("gamble", {"s": "start"}, 1, (0.8, {"s": "goal"}), (0.2, {"s": "scrap"})),
        action("there", {"s": "start"}, 0, {"s": "aside"}),
        action("back", {"s": "aside"}, 0, {"s": "start"}),
        action("go", {"s": "aside"}, 3, {"s": "goal"}),
    ]
    assert cost_by(method, problem(actions, {"s": "start"}, {"s": "goal"})) == 3


def test_learning_does_not_call_a_risky_task_infeasible():
    gamble = action("gamble", {"s": "start"}, 1, (0.5, {"s": "goal"}), (0.5, {"s": "scrap"}))
    result = hoca.solve(problem([gamble], {"s": "start"}, {"s": "goal"}), 600, method="one-layer")
    assert result.status is Status.TIMEOUT
    assert "certain" in result.reason


def test_a_seed_fixes_the_learning():
    def looks_at_the_clock(seed):
        task, clock = two_parts(), count().__next__
        return hoca.solve(task, 10**6, method="q-learning", seed=seed, clock=clock).seconds

    looks_at_the_clock(1)  # caches the routes
    assert looks_at_the_clock(1) == looks_at_the_clock(1) != looks_at_the_clock(2)


@pytest.mark.parametrize("seed", range(500, 530))
def test_the_baselines_agree_with_the_oracle_or_give_up(seed):
    task = random_problem(seed)
    optimum = Oracle(task).optimum(task.init)
    flat = hoca.solve(task, 600, method="value-iteration")
    assert (flat.status is Status.INFEASIBLE) == (optimum[0] == 0)
    assert (flat.goal_probability or 0, flat.expected_cost or 0) == pytest.approx(optimum, abs=1e-6)
    learned = hoca.solve(task, 8_000, method=LEARNERS[seed % 3], clock=count().__next__)
    if learned.policy:
        assert follow(task, learned.policy) == pytest.approx((1, learned.expected_cost))
        assert learned.expected_cost >= optimum[1] - 1e-6
