import json
import random

import pytest

from planning.solvers import assembly
from planning.solvers.assembly import bitset, search
from planning.solvers.assembly.sequencing.process import AssemblyProblem
from planning.solvers.documents import InputError
from planning.solvers.outcome import Budget, Status
from tests.shared import checker, shared
from tests.solvers.brick_models import (
    BRICKS,
    PLATES,
    SLOPES,
    TILES,
    brick,
    model_of,
    pyramid,
    tangle,
)
from tests.solvers.brick_replay import Oracle, replay

# Bricks 2 and 4 hang from the roof, and brick 3 hangs from both of them.
LOOP = [
    brick(0, 0, 0, dz=9),
    brick(0, 0, 9, dx=8),
    brick(3, 0, 6),
    brick(4, 0, 3, dx=3),
    brick(6, 0, 6),
]
# Brick 2 is a shelf on a post. Brick 1 stands on its free end, and brick 3 hangs from it.
SHELF = [brick(0, 0, 0, dz=6), brick(3, 0, 9), brick(0, 0, 6, dx=4), brick(3, 0, 3)]


def plan(bricks):
    result = assembly.solve(model_of(bricks), settings=assembly.Settings(stability_s=0))
    assert result.status is Status.SOLVED
    replay(bricks, [step.to_data() for step in result.steps])
    return result


def places(result):
    return [(*step.bricks, step.direction) for step in result.steps if step.action == "place"]


def test_steps_are_written_as_a_pick_and_a_place():
    both = {"robot": "robot-1", "bricks": [0], "seconds": 8}
    assert [step.to_data() for step in plan([brick(0, 0, 0)]).steps] == [
        both | {"action": "pick", "after": []},
        both | {"action": "place", "after": [0], "direction": "down", "grip": "face"},
    ]


def test_standing_bricks_go_in_lowest_first_whatever_the_order_in_the_file():
    bricks = pyramid(4)[::-1]
    heights = [bricks[index]["z"] for index, _ in places(plan(bricks))]
    assert heights == sorted(heights)


def test_a_hanging_brick_is_plugged_up_before_building_goes_higher():
    assert places(plan(SHELF)) == [(0, "down"), (2, "down"), (3, "up"), (1, "down")]


def test_a_hanging_brick_waits_for_all_the_bricks_that_it_hangs_from():
    assert places(plan(LOOP)) == [(0, "down"), (1, "down"), (4, "up"), (2, "up"), (3, "up")]


def test_a_tile_goes_in_before_the_brick_that_covers_it():
    bricks = [*SHELF[:1], brick(0, 0, 6, dx=6), brick(4, 0, 0, dz=5)]
    bricks.append(brick(4, 0, 5, dz=1, part="tile-2x2"))
    assert [index for index, _ in places(plan(bricks))] == [0, 2, 3, 1]


def test_without_deadlock_prediction_the_search_is_lost_in_dead_ends():
    # Lowest first hangs brick 3 too early, and then tries every order of the eight high bricks.
    gallery = [brick(0, 2 * n, 15) for n in range(8)]
    model = model_of([*LOOP, brick(0, 0, 12, dy=16), *gallery])
    blind = assembly.solve(model, settings=assembly.Settings(predict_deadlocks=False))
    assert assembly.solve(model).states == len(blind.steps) == 28
    assert blind.states > 1000


@pytest.mark.parametrize("seed", range(25))
def test_deadlock_prediction_allows_exactly_the_bricks_that_leave_a_way_to_finish(seed):
    bricks = tangle(10, seed, spread=2)
    structure = model_of(bricks).structure
    problem, oracle = AssemblyProblem(structure), Oracle(bricks)
    rng, situation, placed = random.Random(seed), problem.initial, frozenset()
    while not problem.is_goal(situation):
        offered = {
            structure.index_of[pick.brick]: held for pick, _, held in problem.successors(situation)
        }
        assert set(offered) == oracle.next_bricks(placed)
        chosen = rng.choice(sorted(offered))
        [(_, _, situation)] = problem.successors(offered[chosen])
        placed |= {chosen}


@pytest.mark.parametrize("seed", range(20))
def test_random_overhanging_structures_are_built_without_backtracking(seed):
    result = plan(tangle(120, seed, BRICKS + PLATES, spread=6))
    assert result.states == 240
    assert any(step.direction == "up" for step in result.steps)


@pytest.mark.parametrize("seed", range(20))
def test_random_structures_with_tiles_and_slopes_are_built(seed):
    plan(tangle(200, seed, BRICKS + SLOPES + (TILES + PLATES if seed % 2 else [])))


def test_a_heap_of_parts_is_refused_exactly_when_no_order_builds_it():
    verdicts = set()
    for seed in range(150):
        bricks = tangle(7, seed, BRICKS + SLOPES + TILES, accept=lambda *_: True, spread=2)
        buildable = Oracle(bricks).can_finish(frozenset())
        verdicts.add(buildable)
        if buildable:
            plan(bricks)
        else:
            with pytest.raises(InputError):
                model_of(bricks)
    assert verdicts == {True, False}


def test_running_out_of_time_is_not_called_infeasible():
    result = assembly.solve(model_of(LOOP), time_limit=0)
    assert (result.status, result.steps) == (Status.TIMEOUT, ())
    assert "0 of 5 bricks" in result.reason


def test_long_work_reports_progress():
    lines = []
    assembly.solve(model_of(pyramid(20)), progress=lines.append)
    assert lines == ["5,000 situations expanded, about 741 to go"]


def test_the_situations_of_a_long_plan_hash_apart():
    problem = AssemblyProblem(model_of(pyramid(8)).structure)
    situations = [problem.initial]
    while not problem.is_goal(situations[-1]):
        situations.append(next(problem.successors(situations[-1]))[2])
    assert len(set(map(hash, situations))) == len(situations)


def test_a_bit_set_is_listed_in_either_order():
    bits = bitset.of([70, 0, 3])
    assert (list(bitset.ascending(bits)), list(bitset.descending(bits))) == ([0, 3, 70], [70, 3, 0])


class Roads:
    """A search problem with no bricks in it. The direct road, offered first, is the dear one."""

    initial = "a"
    roads = {"a": {"c": 5, "b": 1}, "b": {"a": 1, "c": 1}, "c": {"d": 9}, "d": {}}

    def __init__(self, goal):
        self.goal = goal

    def is_goal(self, town):
        return town == self.goal

    def estimate(self, town):
        return 0

    def successors(self, town):
        return ((town + other, length, other) for other, length in self.roads[town].items())


def test_the_search_finds_the_cheapest_path_and_expands_each_situation_once():
    outcome = search.AStar(Roads("d")).run(Budget(60))
    assert (outcome.path, outcome.expanded) == (("ab", "bc", "cd"), 3)


def test_the_search_tells_no_path_from_too_few_expansions():
    assert search.AStar(Roads("z")).run(Budget(60)).status is Status.INFEASIBLE
    assert search.AStar(Roads("d")).run(Budget(60), max_expansions=1).status is Status.TIMEOUT


@pytest.mark.parametrize(
    "variant",
    [{}, {"robots": 2}, {"multi_grasp": True}, {"multi_grasp": True, "bottom_up": False}],
    ids=str,
)
@pytest.mark.parametrize("seed", range(4))
def test_the_published_search_finds_valid_plans(variant, seed):
    bricks = tangle(9, seed, spread=3)
    settings = assembly.Settings(search="published", seed=seed, **variant)
    result = assembly.solve(model_of(bricks), settings=settings)
    replay(bricks, [step.to_data() for step in result.steps])


@pytest.mark.parametrize("switch", ["bottom_up", "predict_deadlocks"])
def test_the_published_search_expands_more_without_either_aid(switch):
    def states(**switches):
        runs = (assembly.Settings(search="published", seed=n, **switches) for n in range(6))
        return sum(assembly.solve(model, settings=settings).states for settings in runs)

    model = model_of([*pyramid(2), brick(1, 1, 6, dx=4), brick(3, 1, 3)])
    assert states(**{switch: False}) > states()


def test_without_the_bottom_up_preference_bricks_are_tried_as_listed():
    bricks = [brick(0, 0, 0), brick(0, 0, 3), brick(4, 0, 0)]
    listed = assembly.solve(model_of(bricks), settings=assembly.Settings(bottom_up=False))
    assert [index for index, _ in places(listed)] == [0, 1, 2]
    assert [index for index, _ in places(plan(bricks))] == [0, 2, 1]


@pytest.mark.parametrize("name", ["diamond", "house", "tangle-12", "tangle-60", "tangle-300"])
def test_reference_cases_pass_the_independent_checker(name):
    path = shared(f"cases/bricks/{name}.json")
    bricks = json.loads(path.read_text())["bricks"]
    result = assembly.solve(assembly.load(path))
    checker("assembly").check({"bricks": bricks, "steps": [s.to_data() for s in result.steps]})
    assert len(result.steps) == result.states == 2 * len(bricks)
