import json
import random
import subprocess
import sys

import pytest

from planning.solvers import assembly
from planning.solvers.assembly.physics import load_path
from planning.solvers.assembly.physics.space import Space
from planning.solvers.assembly.physics.stability import Stability
from planning.solvers.outcome import Budget, Status
from tests.shared import CHECKOUT, shared
from tests.solvers.brick_models import brick, solve, tangle
from tests.solvers.brick_replay import replay, run
from tests.solvers.brick_statics import stands

SHAPES = [{"dx": dx, "dy": dy, "dz": 3} for dx, dy in ((2, 4), (4, 2), (6, 2), (1, 4), (2, 1))]
PATIENT = assembly.Settings(stability_s=600)


def seesaw(grams, *xs):
    """Loads on a beam, whose one joint holds about 750 grams at a stud's distance."""
    beam = [brick(7, 0, 0), brick(0, 0, 3, dx=16, grams=9)]
    return beam + [brick(x, 0, 6, grams=grams) for x in xs]


def loaded_tangle(seed):
    rng = random.Random(seed)
    return [one | {"grams": rng.choice((2, 2, 25))} for one in tangle(11, seed, SHAPES)]


def warned(result, *kinds):
    return {step for one in result.warnings if one.kind in kinds for step in one.steps}


def states_that_fall(bricks, steps):
    held, present, falling = [], [], set()
    for number, step in enumerate(steps):
        unit = [bricks[index] for index in step["bricks"]]
        held = {"support": unit, "release": []}.get(step["action"], held)
        present += unit if step["action"] == "place" else []
        if step["action"] in ("place", "release") and not stands(present, held):
            falling.add(number)
    return falling


@pytest.mark.parametrize(("grams", "falls"), [(115, False), (120, True)])
def test_a_joint_gives_way_at_the_load_worked_out_by_hand(grams, falls):
    # About the outermost points, the others hold 750; the load pulls at 6.375, the beam at -0.625.
    result, _ = solve(seesaw(grams, 14))
    assert result.status is Status.SOLVED
    assert [one.kind for one in result.warnings] == ["collapses"] * falls


def test_loads_are_added_to_each_side_in_turn():
    bricks = seesaw(90, 0, 2, 12, 14)
    assert states_that_fall(bricks, solve(bricks, stability_s=0)[1])
    result, steps = solve(bricks)
    assert (result.warnings, states_that_fall(bricks, steps)) == ((), set())


def test_where_no_order_stands_the_step_is_warned_of_or_if_strict_refused():
    bricks = seesaw(200, 0, 14)
    result, steps = solve(bricks)
    assert warned(result, "unstable") == states_that_fall(bricks, steps) == {5}
    strict, _ = solve(bricks, strict=True)
    assert strict.status is Status.INFEASIBLE
    assert "does not stand after the brick-2x2" in strict.reason


@pytest.mark.parametrize(
    ("settings", "supporter"),
    [({"robots": 2}, "robot-2"), ({"operator_supports": True}, "operator")],
)
def test_a_second_arm_or_an_operator_holds_what_would_fall(settings, supporter):
    bricks = seesaw(200, 0, 14)
    result, steps = solve(bricks, strict=True, **settings)
    replay(bricks, steps)
    assert (result.warnings, states_that_fall(bricks, steps)) == ((), set())
    holds = [(s["action"], s["robot"]) for s in steps if s["action"] in ("support", "release")]
    assert holds == [("support", supporter), ("release", supporter)]


def test_an_arm_that_cannot_reach_the_model_does_not_support_it():
    reach = [{"x": 8, "y": 0, "radius": 20}, {"x": 90, "y": 0, "radius": 20}]
    result, _ = solve(seesaw(200, 0, 14), robots=2, reach=reach)
    assert warned(result, "unstable")


def test_a_model_that_collapses_is_refused_when_strict():
    result, _ = solve(seesaw(200, 0), strict=True, operator_supports=True)
    assert (result.status, result.reason) == (
        Status.INFEASIBLE,
        "the finished model does not stand",
    )


def test_warnings_name_exactly_the_states_that_fall(monkeypatch):
    monkeypatch.setattr(load_path, "BATCH", 3)
    outcomes = set()
    for seed in range(14):
        bricks = loaded_tangle(seed)
        result, steps = solve(bricks)
        assert warned(result, "unstable", "collapses") == states_that_fall(bricks, steps)
        outcomes.add(bool(warned(result, "unstable", "collapses")))
    assert outcomes == {True, False}


@pytest.mark.parametrize("seed", range(6))
def test_the_model_stands_however_the_robots_overtake_each_other(seed):
    bricks, rng = seesaw(70, 0, 3, 11, 14), random.Random(seed)
    _, steps = solve(bricks, robots=4, clearance=0)
    times = run(steps, lambda _: rng.expovariate(1) ** 3)
    as_ended = [steps[n] for n in sorted(range(len(steps)), key=lambda n: times[n][1])]
    assert not states_that_fall(bricks, as_ended)


def test_what_there_was_no_time_to_check_is_said_so():
    result, _ = solve(seesaw(200, 0), stability_s=0)
    assert [(one.kind, one.steps) for one in result.warnings] == [("unchecked", (1, 3, 5))]


def test_a_plain_model_is_checked_without_loading_scipy():
    code = (
        "import sys; from planning.solvers import assembly as a;"
        "plan = a.solve(a.load('factory/demo/house.json'), settings=a.Settings(stability_s=600));"
        "print(plan.warnings, 'scipy' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], cwd=CHECKOUT, capture_output=True)
    assert done.stdout.strip() == b"() False"


@pytest.mark.parametrize(
    ("name", "falls"),
    [("stair_19", False), ("stair_20", True), ("stick_light", False), ("stick_heavy", True)],
)
def test_the_stablelego_models_stand_or_fall_as_their_authors_found(name, falls):
    model = assembly.load(shared(f"data/bricks/stablelego/{name}.json"))
    result = assembly.solve(model, 600, settings=PATIENT)
    assert bool(warned(result, "collapses")) == falls


def test_the_structures_that_brickgpt_labels_stable_stand():
    for record in json.loads(shared("data/bricks/brickgpt/few_shot_examples.json").read_text()):
        model = assembly.read(json.dumps(record).encode(), "record.json")
        stability = Stability(model, Space(model.brick_of), Budget(600))
        whole = (2 << len(model.bricks)) - 1
        assert stability.stands(whole, held=1) == record["is_stable"]
