"""Grippers, sub-assemblies, starting layouts, reach and several robots."""

import json
import random
from itertools import combinations, product

import pytest
from pydantic import ValidationError

from planning.solvers import assembly
from planning.solvers.outcome import Status
from tests.shared import checker, shared
from tests.solvers.brick_models import BRICKS, PLATES, SLOPES, TILES, Site, brick, solve, tangle
from tests.solvers.brick_replay import has_room, replay, run

# Brick 2 hangs one brick above the base plate, where no tool fits beneath it.
LOW_HANGER = [brick(0, 0, 0, dz=6), brick(0, 0, 6, dx=6), brick(4, 0, 3)]
SQUARE = [brick(x, y, 0) for x, y in product((0, 2), repeat=2)]


def cramped_steps(bricks, steps):
    return [
        step
        for step, present in replay(bricks, steps)
        if not has_room(
            bricks[step["bricks"][0]], [bricks[n] for n in present], step["direction"], step["grip"]
        )
    ]


def can_be_built_with_fingers(bricks, placed=frozenset(), failed=None):
    failed = set() if failed is None else failed
    if placed in failed:
        return False
    failed.add(placed)
    present = [bricks[n] for n in placed]
    return len(placed) == len(bricks) or any(
        (way := Site(present).way_in(one))
        and any(has_room(one, present, way, grip) for grip in "xy")
        and can_be_built_with_fingers(bricks, placed | {n}, failed)
        for n, one in enumerate(bricks)
        if n not in placed
    )


def gap(one, other):
    return max(
        max(one[axis], other[axis]) - min(b[axis] + b["d" + axis] for b in (one, other))
        for axis in "xy"
    )


def test_a_brick_that_others_would_hem_in_goes_in_before_them():
    bricks = [brick(2, 0, 0), brick(0, 2, 0), brick(2, 2, 0)]
    result, steps = solve(bricks, gripper="fingers")
    assert (result.warnings, cramped_steps(bricks, steps)) == ((), [])
    assert steps[-1]["bricks"] != [2]
    assert {step["grip"] for step in steps[1::2]} <= {"x", "y"}


def test_a_brick_that_fingers_cannot_hold_is_pressed_in_by_its_face_with_a_warning():
    result, steps = solve(SQUARE, gripper="fingers")
    assert [(one.kind, one.steps) for one in result.warnings] == [("room", (7,))]
    assert steps[7]["grip"] == "face"


def test_a_brick_hanging_too_low_for_the_tool_is_warned_of_or_if_strict_refused():
    assert [one.kind for one in solve(LOW_HANGER)[0].warnings] == ["room"]
    assert not solve(LOW_HANGER, tool_height=2)[0].warnings
    strict, _ = solve(LOW_HANGER, strict=True)
    assert strict.status is Status.INFEASIBLE
    assert strict.reason.endswith("the brick-2x2 at (4, 0, 3)")


def test_a_sub_assembly_brings_the_low_brick_in_from_above():
    result, steps = solve(LOW_HANGER, strict=True, multi_grasp=True)
    placed = [(s["bricks"], s.get("site"), s["direction"]) for s, _ in replay(LOW_HANGER, steps)]
    assert placed[1:] == [
        ([2], "aside-1", "down"),
        ([1], "aside-1", "down"),
        ([2, 1], None, "down"),
    ]
    assert not result.warnings


@pytest.mark.parametrize("gripper", ["face", "fingers"])
@pytest.mark.parametrize("seed", range(5))
def test_warnings_name_the_steps_without_room(gripper, seed):
    bricks = tangle(30, seed, BRICKS + PLATES, spread=4)
    result, steps = solve(bricks, gripper=gripper)
    warned = [steps[one.steps[0]] for one in result.warnings if one.kind == "room"]
    pressed = [step for step in steps if gripper == "fingers" and step.get("grip") == "face"]
    expected = cramped_steps(bricks, steps) + pressed
    assert warned == [step for step in steps if step in expected]


def test_a_strict_plan_is_found_exactly_when_some_order_has_room():
    verdicts = set()
    for seed in range(25):
        bricks = tangle(7, seed, spread=2)
        result, steps = solve(bricks, gripper="fingers", strict=True)
        possible = can_be_built_with_fingers(bricks)
        verdicts.add(possible)
        assert result.status is (Status.SOLVED if possible else Status.INFEASIBLE)
        assert not (possible and cramped_steps(bricks, steps))
    assert verdicts == {True, False}


@pytest.mark.parametrize("seed", range(16))
def test_robots_of_any_speed_build_a_random_structure_and_stay_apart(seed):
    rng = random.Random(seed)
    bricks = tangle(60, seed, BRICKS + PLATES + (SLOPES + TILES if seed % 2 else []), spread=9)
    gripper, multi_grasp = rng.choice(("face", "fingers")), rng.random() < 0.6
    settings = {"gripper": gripper, "multi_grasp": multi_grasp, "robots": rng.randint(2, 4)}
    result, steps = solve(bricks, **settings, stability_s=600 if multi_grasp else 0)
    assert result.build_s == max(end for _, end in run(steps, lambda step: step["seconds"]))
    times = run(steps, lambda _: rng.uniform(0.01, 1) ** 4)
    replay(bricks, [steps[n] for n in sorted(range(len(steps)), key=lambda n: times[n][1])])
    for (one, (start, end)), (other, (begin, finish)) in combinations(
        zip(steps, times, strict=True), 2
    ):
        if start < finish and begin < end:
            assert one["robot"] != other["robot"]
            if one["action"] == other["action"] == "place" and one.get("site") == other.get("site"):
                pairs = product(one["bricks"], other["bricks"])
                assert all(gap(bricks[m], bricks[n]) >= 2 for m, n in pairs)


def test_towers_far_apart_are_built_at_once():
    bricks = [brick(x, 0, z) for x in (0, 10, 20, 30) for z in (0, 3, 6)]
    assert [solve(bricks, robots=n)[0].build_s for n in (1, 2, 4)] == [192, 96, 48]


def test_each_brick_goes_to_a_robot_that_reaches_it():
    bricks = [brick(0, 0, 0), brick(0, 0, 3), brick(30, 0, 0)]
    reach = [{"x": 35, "y": 0, "radius": 10}, {"x": -5, "y": 0, "radius": 10}]
    _, steps = solve(bricks, robots=2, reach=reach)
    assert {(*s["bricks"], s["robot"][-1]) for s in steps} == {(0, "2"), (1, "2"), (2, "1")}
    result, _ = solve(bricks, reach=reach[1:])
    assert result.status is Status.INFEASIBLE
    assert result.reason == "no robot reaches the brick-2x2 at (30, 0, 0)"


def test_a_buried_brick_is_dug_out_and_what_lay_on_it_is_used_later():
    bricks = [brick(0, 0, 0), brick(0, 0, 3, color="blue")]
    layout = [*bricks, brick(0, 0, 6, color="green")]
    _, steps = solve(bricks, layout)
    fetched = [(step["action"], step["source"]) for step in steps if "source" in step]
    assert fetched == [("clear", 2), ("clear", 1), ("pick", 0), ("pick", 1)]


def test_nothing_is_cleared_when_the_top_of_the_pile_can_be_used_first():
    bricks = [brick(0, 0, 0), brick(9, 0, 0, color="blue")]
    assert len(solve(bricks, [brick(0, 0, 0), brick(0, 0, 3, color="blue")])[1]) == 4


@pytest.mark.parametrize("seed", range(5))
def test_only_uncovered_bricks_of_the_right_kind_leave_a_pile(seed):
    rng = random.Random(seed)
    bricks = tangle(25, seed)
    shuffled = rng.sample(bricks, len(bricks))
    layout = [one | {"x": 9 * (n % 3), "y": 0, "z": 3 * (n // 3)} for n, one in enumerate(shuffled)]
    _, steps = solve(bricks, layout, robots=2, stability_s=0)
    times, moved, used = run(steps, lambda _: rng.random()), set(), set()
    for step in (steps[n] for n in sorted(range(len(steps)), key=times.__getitem__)):
        if (source := step.get("source")) is not None:
            assert moved >= set(range(source + 3, len(layout), 3))
            assert source not in used
            moved.add(source)
            for index in step["bricks"]:
                used.add(source)
                assert len({b["dx"] * b["dy"] for b in (bricks[index], layout[source])}) == 1
    assert len(used) == len(bricks)


def test_a_layout_that_lacks_bricks_is_refused_by_name():
    result, _ = solve(SQUARE, SQUARE[:1])
    assert result.status is Status.INFEASIBLE
    assert result.reason == "the starting layout lacks 3 x red brick-2x2"


def test_settings_survive_storage_and_refuse_nonsense():
    settings = assembly.Settings(gripper="fingers", reach=[{"x": 0, "y": 1, "radius": 9}])
    stored = json.dumps(settings.model_dump(mode="json"))
    assert assembly.Settings.model_validate(json.loads(stored)) == settings
    for change in ({"robots": 2}, {"robots": 0}, {"gripper": "claw"}, {"robot": 1}):
        with pytest.raises(ValidationError):
            assembly.Settings.model_validate(json.loads(stored) | change)


@pytest.mark.parametrize("gripper", ["face", "fingers"])
def test_two_robots_cut_the_build_time_of_the_house_by_over_a_third(gripper):
    bricks = json.loads(shared("cases/bricks/house.json").read_text())["bricks"]
    (one, _), (two, steps) = (solve(bricks, gripper=gripper, robots=n) for n in (1, 2))
    checker("assembly").check({"bricks": bricks, "steps": steps})
    assert (len(steps), two.states, two.warnings) == (52, 52, ())
    assert two.build_s <= 0.65 * one.build_s
