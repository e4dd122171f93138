"""PPDDL tasks that can be solved by hand, and how the solver ends."""

from itertools import count

import pytest

from planning.solvers import hoca, ppddl
from planning.solvers.documents import InputError
from planning.solvers.outcome import Status

DOMAIN = """(define (domain d)
  (:types truck plane - vehicle place) (:constants depot - place)
  (:predicates (a) (b) (c) (won) (on ?x) (at ?v - vehicle ?p - place)) (:functions (toll ?p))
  {})"""
PROBLEM = """(define (problem p) (:domain d)
  (:objects {objects})
  (:init {init})
  (:goal {goal}) {more})"""


def read(actions, goal="(won)", init="", objects="", more=""):
    problem = PROBLEM.format(objects=objects, init=init, goal=goal, more=more)
    return ppddl.parse(DOMAIN.format(actions), problem)


def score(*actions, **problem):
    result = ppddl.solve(read(" ".join(actions), **problem), 600)
    return pytest.approx((result.goal_probability or 0, result.expected_cost or 0))


def once(effect):
    return f"(:action try :precondition (not (c)) :effect (and (c) {effect}))"


@pytest.mark.parametrize(
    ("effect", "goal", "probability"),
    [
        ("(probabilistic 1/3 (a))", "(a)", 1 / 3),
        ("(probabilistic .5 (probabilistic 0.2 (a) 0.3 (b)) 0.1 (b))", "(b)", 0.25),
        ("(probabilistic 0.5 (a)) (probabilistic 0.4 (b))", "(and (a) (b))", 0.2),
        ("(probabilistic 0.5 (a)) (probabilistic 0.4 (b))", "(or (a) (b))", 0.7),
        ("(probabilistic 0.5 (a)) (probabilistic 0.4 (b))", "(and (c) (imply (a) (b)))", 0.7),
        ("(probabilistic 0.5 (a)) (probabilistic 0.4 (b))", "(not (imply (a) (b)))", 0.3),
        ("(forall (?x - truck) (probabilistic 0.5 (on ?x)))", "(exists (?x) (on ?x))", 0.75),
        ("(forall (?x) (probabilistic 0.5 (on ?x)))", "(forall (?x - vehicle) (on ?x))", 1 / 8),
        ("(forall (?x) (probabilistic 0.5 (on ?x)))", "(not (forall (?x) (not (on ?x))))", 15 / 16),
        ("(forall (?x - (either plane place)) (on ?x))", "(and (on p) (on depot))", 1),
        ("(forall (?x) (when (not (= ?x t1)) (on ?x)))", "(and (on t2) (not (on t1)))", 1),
        ("(a) (when (a) (won))", "(won)", 0),  # conditions see the state before
        ("(when (not (c)) (probabilistic 0.3 (when (not (a)) won)))", "(won)", 0.3),
        ("(a) (not (a))", "(a)", 1),
        ("(probabilistic 0 (a) 1 (b))", "(a)", 0),
    ],
)
def test_effects_and_conditions_mean_what_the_language_says(effect, goal, probability):
    task = read(once(effect), goal, objects="T1 t2 - truck p -plane")
    result = ppddl.solve(task, 600)
    assert (result.goal_probability or 0) == pytest.approx(probability)
    assert (result.status is Status.INFEASIBLE) == (probability == 0)


@pytest.mark.parametrize(
    ("charge", "more", "cost"),
    [
        ("", "", 2),
        ("(increase (total-cost) 3)", "(:metric minimize (total-cost))", 6),
        ("(decrease reward 3)", "(:goal-reward 100) (:metric maximize (reward))", 6),
        ("(decrease (reward) 3) (increase (total-cost) 50)", "(:metric maximize (reward))", 6),
        ("(probabilistic 1/4 (decrease (reward) 8))", "", 4),
        ("(increase (total-cost) (toll depot))", "", 5),
        ("(a) (when (a) (increase (total-cost) 7))", "", 7),
    ],
)
def test_costs_and_rewards_are_counted(charge, more, cost):
    retry = f"(:action retry :effect (and {charge} (probabilistic 1/2 (won))))"
    assert score(retry, init="(= (toll depot) 2.5)", more=more) == (1, cost)


def test_a_chance_too_small_for_a_float_is_neither_none_nor_certainty():
    result = ppddl.solve(read(once("(probabilistic 1e-99 " * 4 + "(won)" + ")" * 4)), 600)
    assert 0 < result.goal_probability < 1e-200


def test_a_gain_is_counted_but_not_collected_for_ever():
    actions = "(:action farm :effect (increase (reward) 1))", once("(won) (increase (reward) 5)")
    result = ppddl.solve(read(" ".join(actions)), 600)
    assert (result.expected_cost, result.optimal, result.lower_bound) == (-5, False, None)


def test_the_policy_prefers_certainty_and_speaks_in_atoms():
    walk = "(:action walk :parameters (?t - truck) :effect (probabilistic 0.1 (at ?t depot)))"
    park = "(:action park :precondition (and (not (c)) (at t depot)) :effect (won))"
    task = read(walk + park + once("(probabilistic 0.99 (won))"), objects="t - truck")
    result = ppddl.solve(task, 600)
    assert (result.goal_probability, result.expected_cost) == (1, pytest.approx(11))
    assert list(result.policy.likeliest_actions()) == ["(walk t)", "(park)"]
    assert [result.policy.action(s) for s in (["(at t depot)"], ["(won)"])] == ["(park)", None]
    with pytest.raises(hoca.DeadEnd):
        result.policy.action(["(c)"])


def switches(goal, number=40):
    flip = "(:action flip :parameters (?x) :precondition (not (on ?x)) :effect (on ?x))"
    return read(flip, goal, objects=" ".join(f"s{n}" for n in range(number)))


def test_too_many_states_end_in_a_timeout_at_the_limit():
    result = ppddl.solve(switches("(forall (?x) (on ?x))"), 1_000, clock=count().__next__)
    assert (result.status, result.policy) == (Status.TIMEOUT, None)
    assert result.seconds <= 1_002


def test_too_many_states_end_in_a_timeout_at_the_memory_cap(monkeypatch):
    monkeypatch.setattr("planning.solvers.ppddl.exploration.MAX_BYTES", 10**6)
    result = ppddl.solve(switches("(forall (?x) (on ?x))"), 600)
    assert result.status is Status.TIMEOUT
    assert "memory" in result.reason


def test_too_many_outcomes_end_in_a_timeout():
    scatter = once("(forall (?x) (probabilistic 0.5 (on ?x)))")
    task = read(scatter, "(forall (?x) (on ?x))", objects=" ".join(f"s{n}" for n in range(40)))
    assert "memory" in ppddl.solve(task, 600).reason


def test_a_near_and_certain_goal_is_found_among_too_many_states(monkeypatch):
    monkeypatch.setattr("planning.solvers.ppddl.solver.FIRST_STRETCH", 100)
    result = ppddl.solve(switches("(and (on s1) (on s2))"), 1_000, clock=count().__next__)
    assert (result.goal_probability, result.expected_cost, result.optimal) == (1, 2, False)


def test_a_chance_within_part_of_the_states_is_not_taken_for_the_best(monkeypatch):
    monkeypatch.setattr("planning.solvers.ppddl.solver.FIRST_STRETCH", 1)
    detour = "(:action aside :precondition (not (c)) :effect (and (c) (a)))"
    finish = "(:action finish :precondition (a) :effect (and (not (a)) (probabilistic .9 (won))))"
    task = read(detour + finish + once("(probabilistic 0.5 (won))"))
    assert ppddl.solve(task, 600, progress=(lines := []).append).goal_probability == 0.9
    assert all("0.9" in line for line in lines)


@pytest.mark.parametrize(
    ("actions", "cause"),
    [
        (once("(fly)"), "fly is not a declared predicate"),
        (once("(on)"), "on takes 1 argument, not 0"),
        (once("(on ?y)"), r"\?y is not a parameter"),
        (once("(probabilistic 0.7 (a) 0.6 (b))"), "sum to 1.3"),
        (once("(probabilistic -0.1 (a))"), "negative"),
        (once(f"(probabilistic {'0 (a) ' * 5_000})"), "more than 4,096 outcomes"),
        (once("(probabilistic 0.5)"), "pairs"),
        (once("(probabilistic 1/0 (a))"), "expected a number"),
        (once("(probabilistic 0,5 (a))"), "expected a number"),
        (once("(increase (total-cost) 1e999999999)"), "expected a number"),
        (once("(increase (toll depot) 1)"), "only total-cost and reward"),
        (once("(increase (total-cost) (toll depot))"), r"no value for \(toll depot\)"),
        (once("(forall (?x - boat) (on ?x))"), "boat is not a declared type"),
        (once("(= depot depot)"), "equality"),
        (once("(and " * 5_000 + ")" * 5_000), "nested more than"),
        ("(:action)", "takes a name"),
        ("(:action go :effects (a))", "not :effects"),
        ("(:action go :precondition (> (toll depot) 1))", "numeric"),
        ("(:derived (a) (b))", "not supported"),
        ("))", "closes nothing"),
        ("(:action go (", "never closed"),
    ],
    ids=lambda text: text[:40],
)
def test_a_bad_domain_is_refused_with_its_line(actions, cause):
    with pytest.raises(InputError, match=f"^domain, line 4: .*{cause}"):
        ppddl.solve(read(actions), 600)


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        ({"objects": "x -"}, "line 2: a type must follow"),
        ({"init": "(on ghost)"}, "line 3: ghost is not a declared object"),
        ({"init": "(probabilistic 0.5 (a))"}, "line 3: the initial state must be certain"),
        ({"goal": "(a) (b)"}, "line 4: :goal takes 1 argument"),
        ({"more": "(:metric maximize (total-cost))"}, "line 4: the metric must be"),
    ],
)
def test_a_bad_problem_is_refused_with_its_line(problem, message):
    with pytest.raises(InputError, match=f"^problem, {message}"):
        read("", **problem)


def test_harmless_slips_in_a_domain_are_warnings():
    assert read(once("(on ghost)") + "\n" + once("(a)")).warnings == (
        "domain, line 4: ghost is not a declared object",
        "domain, line 5: a second action is named try",
    )
