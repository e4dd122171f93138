"""The task planner against flat value iteration, on seeded random problems."""

import random

import pytest

from planning.solvers import hoca
from planning.solvers.outcome import Status
from tests.solvers.rmdp_cases import STATIONS, order, random_problem
from tests.solvers.rmdp_oracle import Oracle, follow


def close_to(expected):
    return pytest.approx(expected, rel=1e-6, abs=1e-6)


def answer(policy, state):
    try:
        return policy.action(state)
    except hoca.DeadEnd:
        return hoca.DeadEnd


@pytest.mark.parametrize("seed", range(120))
def test_the_result_is_the_flat_optimum_and_the_policy_serves_every_state(seed):
    task = random_problem(seed)
    oracle, result = Oracle(task), hoca.solve(task, time_limit=600)
    optimum = oracle.optimum(task.init)
    if optimum[0] == 0:
        assert result.status is Status.INFEASIBLE
        assert result.unreachable
        assert result.unreachable.items() <= task.goal.items()
        return
    assert result.optimal
    assert (result.goal_probability, result.expected_cost) == close_to(optimum)
    assert follow(task, result.policy) == close_to(optimum)

    states = random.Random(seed).choices(oracle.states, k=8)
    for state in states:
        assert follow(task, result.policy, state)[0] == close_to(oracle.optimum(state)[0])
    restored = hoca.restore(task, result.policy.to_data())
    backwards = [answer(restored, state) for state in states[::-1]]
    assert backwards[::-1] == [answer(result.policy, state) for state in states]


@pytest.mark.parametrize("seed", range(120, 180))
def test_the_first_policy_has_the_best_chance_and_is_scored_exactly(seed):
    task = random_problem(seed)
    result = hoca.solve(task, time_limit=600, improve_for=0)
    assert (result.goal_probability or 0) == close_to(Oracle(task).optimum(task.init)[0])
    if result.policy:
        assert follow(task, result.policy) == close_to(
            (result.goal_probability, result.expected_cost)
        )


@pytest.mark.parametrize("seed", range(180, 220))
def test_the_methods_for_large_spaces_agree_on_small_ones(seed, monkeypatch):
    monkeypatch.setattr("planning.solvers.hoca.mdp.chain.MAX_DENSE", 0)
    monkeypatch.setattr("planning.solvers.hoca.mdp.bellman.MAX_DENSE", 0)
    task = random_problem(seed)
    result = hoca.solve(task, time_limit=600)
    found = (result.goal_probability or 0, result.expected_cost or 0)
    assert found == close_to(Oracle(task).optimum(task.init))


def test_options_lose_nothing_when_failed_moves_stay_put():
    task = order(seed=4, parts=1, stations=STATIONS[:3] + STATIONS[4:6], colours=("white", "red"))
    result = hoca.solve(task, time_limit=600)
    assert result.optimal
    assert result.expected_cost == close_to(Oracle(task).optimum(task.init)[1])
