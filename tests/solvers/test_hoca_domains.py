"""The task planner on each kind of domain, against flat value iteration, and its lower bound."""

from itertools import count

import pytest

from planning.solvers import hoca
from tests.solvers.rmdp_cases import action, lane, problem, random_problem
from tests.solvers.rmdp_cells import KINDS, cell_order
from tests.solvers.rmdp_oracle import Oracle, follow, least_certain_cost


@pytest.fixture
def no_proof(monkeypatch):
    """Treats a small problem as a large one would be treated."""
    monkeypatch.setattr("planning.solvers.hoca.anytime.Anytime._solve_flat", lambda _: None)
    monkeypatch.setattr("planning.solvers.hoca.refinement.ENVELOPE_STATES", [12_000])
    monkeypatch.setattr("planning.solvers.hoca.bounds.MAX_PROJECTED_STATES", 2_000)


@pytest.mark.parametrize(("seed", "kind"), list(enumerate(KINDS)))
def test_each_kind_of_domain_is_solved_to_within_one_percent(seed, kind, no_proof):
    task = cell_order(kind, seed)
    result, optimum = hoca.solve(task, time_limit=600), least_certain_cost(task)
    assert follow(task, result.policy) == pytest.approx((1, result.expected_cost))
    assert 0 < result.lower_bound <= optimum * (1 + 1e-6)
    assert optimum * (1 - 1e-6) <= result.expected_cost <= 1.01 * optimum


def test_refinement_gains_what_options_lose_to_slips(no_proof):
    task, lines = cell_order("joined", seed=1, parts=3, junctions=3), []
    result = hoca.solve(task, time_limit=600, progress=lines.append)
    assert "refinement" in lines[-1]
    assert result.expected_cost == pytest.approx(least_certain_cost(task), rel=1e-3)


def test_a_laden_vehicle_leaves_no_roots_yet_trips_are_shared():
    task = cell_order("no-hierarchy", seed=1, parts=5)
    assert hoca.inspect(task)["roots"] == []
    first = hoca.solve(task, 600, improve_for=0)
    later = hoca.solve(task, time_limit=60_000, clock=count().__next__)
    assert follow(task, later.policy) == pytest.approx((1, later.expected_cost))
    assert later.expected_cost < 0.6 * first.expected_cost


def test_a_gate_is_not_ignored_along_with_the_conditions_on_moves(no_proof):
    through = action("pass", {"v": "a", "gate": "open"}, 1, {"v": "b"})
    actions = [through, lane("v", "b", "a"), action("open", {"v": "a"}, 5, {"gate": "open"})]
    actions.append(action("work", {"v": "b"}, 1, {"done": "yes"}))
    task = problem(actions, {"v": "a", "gate": "shut", "done": "no"}, {"done": "yes"})
    result = hoca.solve(task, time_limit=600)
    assert (result.goal_probability, result.expected_cost) == (1, 7)


def test_the_bound_never_exceeds_the_optimum(no_proof, monkeypatch):
    monkeypatch.setattr("planning.solvers.hoca.anytime.Anytime._solve_over_options", lambda _: None)
    monkeypatch.setattr("planning.solvers.hoca.solver._lower_bound", lambda b, _: b.lower_bound)
    bounded = 0
    for task in map(random_problem, range(300, 400)):
        if bound := hoca.solve(task, time_limit=600).lower_bound:
            probability, cost = Oracle(task).optimum(task.init)
            assert probability == pytest.approx(1)
            assert bound <= cost + 1e-6
            bounded += 1
    assert bounded > 12


def test_the_bound_adds_each_vehicle_to_the_work(no_proof):
    slipping = [(0.5, {"u": "b"}), (0.5, {"u": "c"})]
    actions = [
        action("slip", {"u": "a"}, 4, *slipping),
        lane("u", "c", "b", 2),
        lane("v", "a", "b", 7),
    ]
    actions.append(action("work", {"u": "b", "v": "b"}, 1, (0.5, {"done": "yes"})))
    result = hoca.solve(problem(actions, {"u": "a", "v": "a", "done": "no"}, {"done": "yes"}))
    assert (result.lower_bound, result.optimal) == (pytest.approx(5 + 7 + 2), False)
