import math
from itertools import product
from random import Random

import pytest

from planning.solvers import teams
from planning.solvers.documents import InputError, validate
from planning.solvers.outcome import Budget, Status
from planning.solvers.teams.local.solver import Solver
from tests.teams.replay import Broken, exhaustive_makespan, replay
from tests.teams.sites import factory, workspace


def space(name, grid, stages, **robots):
    """A stage is a tool's name, and one that begins with w is wet. A robot is (type, at, tool)."""
    return {
        "name": name,
        "line": f"{name}-line",
        "grid": grid,
        "stages": [
            {"name": s, "tool": s, "workers": ["wet"] if s[0] == "w" else ["wet", "dry"]}
            for s in stages
        ],
        "robots": {
            n: dict(zip(("type", "at", "tool"), r, strict=False)) for n, r in robots.items()
        },
    }


def solved(site, situation):
    plan = teams.solve(site, situation)
    assert plan.status is Status.SOLVED, plan.reason
    replay(site, situation, plan)
    return plan


def busy_and_idle(**settings):
    busy = space("busy", ["LL.", "..P"], ["saw", "file", "glue"], a=("wet", (0, 0), "saw"))
    idle = space("idle", ["L.", ".P"], ["saw"], b=("dry", (1, 1)))
    return factory([busy, idle], [1, 0], **settings)


def small_factory(seed):
    luck, spaces = Random(seed), []
    for name, kind in (("east", "wet"), ("west", luck.choice(["wet", "dry"]))):
        grid = luck.choice([["L.", ".P"], ["LL", "#P"], ["L.P"], ["LL", "P."]])
        stages = luck.sample(["wash", "saw", "file"], luck.randint(1, 3))
        free = [(x, y) for y, row in enumerate(grid) for x, mark in enumerate(row) if mark != "#"]
        first, second = luck.sample(free, 2)
        robots = {f"{name}-worker": (kind, first, luck.choice(stages))}
        robots |= (
            {f"{name}-charger": ("charger", second)} if seed % 4 == 0 and len(free) > 3 else {}
        )
        spaces.append(space(name, grid, stages, **robots))
    settings = {"battery": luck.randint(2, 3), "delay": luck.randint(1, 2), "max_robots": 1}
    return factory(spaces, luck.choice([(1, 0), (0, 1), (1, 1)]), max_steps=13, **settings)


@pytest.mark.parametrize("seed", range(1, 12))
def test_the_global_makespan_is_that_of_an_exhaustive_search(seed):
    site, situation = small_factory(seed)
    least = exhaustive_makespan(site, situation, site.max_steps)
    if least == math.inf:
        assert teams.solve(site, situation).status is Status.INFEASIBLE
    else:
        plan = solved(site, situation)
        assert (plan.makespan, plan.optimal) == (least, True)


def test_lending_shortens_the_makespan():
    alone, helped = solved(*busy_and_idle(max_robots=0)), solved(*busy_and_idle())
    assert (alone.makespan, helped.makespan) == (11, 10)
    assert [(t.lender, t.borrower, t.type) for t in helped.transfers] == [("idle", "busy", "dry")]
    assert not solved(*busy_and_idle(delay=6)).transfers


def test_one_lender_serves_two_borrowers_that_have_no_wet_worker():
    spaces = [
        space("rich", ["L.", "PP"], ["wash"], a=("wet", (0, 1)), b=("wet", (1, 1))),
        space("near", ["LP"], ["wash"]),
        space("far", ["LP"], ["wash"]),
    ]
    plan = solved(*factory(spaces, [0, 1, 1], delays={"rich": {"far": 3}}))
    assert {t.borrower for t in plan.transfers} == {"near", "far"}
    assert plan.makespan == 1 + 3 + 5  # leave, cross, then enter, swap, move, work and shift


@pytest.mark.parametrize("hybrid", teams.Hybrid)
@pytest.mark.parametrize(
    ("grid", "others"),
    [(["L#P", "..."], {}), (["L.P", "..."], {"b": ("charger", (1, 0)), "c": ("charger", (1, 1))})],
    ids=["an obstacle", "robots"],
)
def test_a_feasibility_check_changes_the_plan(hybrid, grid, others):
    robots = {"a": ("wet", (2, 0), "wash")} | others
    site, situation = factory([space("t", grid, ["wash"], **robots)], [1], max_robots=0)
    blind = teams.Team(teams.Task(site, situation, "t"), hybrid=None)
    straight = teams.mediate(teams.Brief.of(site), lambda r: {"t": blind.reply(r["t"])}, Budget(60))
    with pytest.raises(Broken, match=r"obstacle|collision"):
        replay(site, situation, straight)
    if others and hybrid is teams.Hybrid.REPL:
        return  # it would try the colliding plans one by one
    plan = solved(site.model_copy(update={"hybrid": hybrid}), situation)
    assert (straight.makespan, plan.makespan, plan.optimal) == (3, 4 if others else 5, True)


def test_a_charger_comes_to_a_flat_battery():
    crew = {"a": ("wet", (0, 0), "wash"), "c": ("charger", (2, 1))}
    plan = solved(*factory([space("t", ["L..", "..P"], ["wash"], **crew)], [2], battery=1))
    assert [a.function for a in plan.actions if a.device == "c"] == ["move", "charge"]
    assert plan.makespan == 5


def test_a_broken_robot_is_an_obstacle():
    crew = {"a": ("wet", (2, 0), "wash"), "b": ("wet", (1, 0), "wash")}
    site, situation = factory([space("t", ["L.P", "..."], ["wash"], **crew)], [1])
    assert solved(site, situation).makespan == 3
    assert solved(site, situation.model_copy(update={"down": ("b",)})).makespan == 5


def test_each_measure_is_least_under_its_own_name():
    def costs(plan, site, situation):
        where, length = {name: robot.at for name, robot in situation.robots.items()}, 0
        for a in (a for a in plan.actions if a.function != "shift"):
            length += round(10 * math.dist(where[a.device], a.to)) if a.function == "move" else 10
            where[a.device] = a.to or where[a.device]
        earliness = sum(action.step for action in plan.actions)
        return {"actions": len(plan.actions), "earliness": earliness, "distance": length}

    crew = {"a": ("wet", (4, 1), "saw"), "b": ("dry", (0, 1), "saw")}
    spaces, found = [space("t", ["LLL.P", "P...."], ["saw", "wash"], **crew)], {}
    for measure in teams.Measure:
        site, situation = factory(spaces, [2], cost=measure)
        plan = solved(site, situation)
        assert plan.cheapest
        found[measure] = costs(plan, site, situation)
    for measure, own in found.items():
        assert own[measure] == min(other[measure] for other in found.values())
    assert found["distance"]["distance"] < found["earliness"]["distance"]
    assert found["earliness"]["earliness"] < found["distance"]["earliness"]


def test_a_team_asks_far_fewer_questions_than_there_are_and_gets_the_same_answers():
    site, situation = busy_and_idle()
    task = teams.Task(site, situation, "busy")
    request = teams.Request(
        topic="needs", terms=teams.Terms(10), types=("dry",), moments=range(1, 10), limit_s=60
    )
    reply, solver = teams.Team(task, site.hybrid).reply(request), Solver(task, site.hybrid)
    for count, step in product((1, 2), range(1, 11)):
        terms = teams.Terms(10, "dry", arrivals=(step,) * count)
        inferred = any(need.count <= count and step <= need.latest for need in reply.needs)
        assert bool(solver.any_plan(terms, Budget(60), 10**6).course) == inferred
    assert reply.needs
    assert reply.queries <= 20 / 3


def test_when_time_runs_out_the_best_plan_so_far_is_used_and_marked():
    site, situation = busy_and_idle()
    crews = {name: teams.Team(teams.Task(site, situation, name), site.hybrid) for name in site.team}
    turns = []

    def ask(requests):
        turns.append(requests)
        return {name: crews[name].reply(request) for name, request in requests.items()}

    budget = Budget(300, clock=lambda: 100 * len(turns))  # time for one round of lending
    plan = teams.mediate(teams.Brief.of(site), ask, budget)
    replay(site, situation, plan)
    assert plan.transfers
    assert not plan.optimal


def test_a_question_that_is_given_up_on_never_proves_a_task_impossible():
    site, situation = factory([workspace(0, 15, 3)], [3], max_steps=17, max_robots=0)
    team = teams.Team(teams.Task(site, situation, "team0"), None, conflicts=1)
    ask = lambda requests: {"team0": team.reply(requests["team0"])}  # noqa: E731
    assert teams.mediate(teams.Brief.of(site), ask, Budget(60)).status is Status.TIMEOUT


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"grid": ["L.", ".X"]}, r"teams\[0\].grid\[1\]: 'X' is none of"),
        ({"grid": ["L.", "P"]}, "not as long as the first row"),
        ({"grid": ["..", "LP"]}, "in its first row only"),
        ({"grid": ["L.", ".."]}, "needs a pit stop"),
        ({"grid": ["LP" * 31]}, "more than 60 squares"),
        ({"robots": {"a": {"type": "wet", "at": [5, 5]}}}, "robots.a.at: is not a free square"),
        ({"robots": {"a": {"type": "dry", "at": [0, 0]}}}, "no worker is of such a type"),
        ({"line": "a"}, "the name a is already taken"),
    ],
)
def test_a_faulty_workspace_is_refused_with_its_place(change, message):
    sound = space("t", ["L.", ".P"], ["wash"], a=("wet", (0, 0)))
    with pytest.raises(InputError, match=message):
        validate(teams.Site, {"teams": [sound | change]})
