import json
import math

import numpy as np
import pytest

from planning import cli
from planning.solvers import arm
from planning.solvers.arm import trajectory
from planning.solvers.arm.collision import segment_to_box
from tests.motion.arm_oracle import (
    KINDS,
    PAPER,
    box,
    clearance,
    joints,
    length_of,
    optimum,
    random_scene,
)
from tests.shared import checker, shared

POST = {"sphere": {"center": [0, 1900, 750], "radius": 400}}


def solve(scene, **settings):
    return arm.solve(arm.Scene(**scene), 600, **settings)


@pytest.fixture
def plan(tmp_path, capsys):
    def run(scene, *flags):
        (file := tmp_path / "scene.json").write_text(json.dumps(scene))
        code = cli.main(["arm", str(file), "--time-limit", "600", *flags])
        out, err = capsys.readouterr()
        return code, json.loads(out) if out.startswith("{") else out or err

    return run


@pytest.mark.parametrize(
    "name", ["free", "sphere-on-route", "clutter", "sphere-near-base", "walled-off"]
)
def test_the_reference_scenes(plan, name):
    scene = json.loads(shared(f"cases/arm/{name}.json").read_text())
    best = json.loads(shared("cases/arm/expected.json").read_text())[name]["optimal_mm"]
    code, result = plan(scene, "--json")
    assert (code, result["status"]) == ((0, "solved") if best else (1, "infeasible"))
    if best:
        assert checker("arm").path_length(scene, result) == pytest.approx(result["length_mm"])
        assert result["length_mm"] <= 1.02 * best


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_random_scenes_agree_with_dijkstra(kind, seed):
    scene = random_scene(kind, seed, step_deg=4 if seed else 6)
    best, result = optimum(scene), solve(scene)
    assert result.status == ("solved" if best < math.inf else "infeasible")
    if result.path_deg:
        assert result.lower_bound_mm - 0.5 <= best <= length_of(scene, result.path_deg) + 1e-3
        assert result.length_mm <= 1.0101 * result.lower_bound_mm
        assert solve(scene, method="flat").length_mm == pytest.approx(best, rel=1e-4)


def test_a_gap_that_only_the_finest_level_has_is_found():
    # Both links must lie level to pass the slit, at a lift and a bend that no coarse level has.
    wall = [box([-20, 300, -4000], [20, 4000, -55]), box([-20, 300, 55], [20, 4000, 4000])]
    ends = {"start_deg": [30, 40, -40], "goal_deg": [150, 40, -40], "obstacles": wall}
    scene = PAPER | ends | {"limits_deg": [[30, 150], [-10, 50], [-50, 10]]}
    result = solve(scene)
    assert length_of(scene, result.path_deg)
    assert (90, 0, 0) in result.path_deg
    wall[1]["box"]["min"][2] = 40
    assert solve(scene).status == "infeasible"


def test_the_distance_to_a_box_is_exact():
    luck = np.random.default_rng(1)
    start, end, low = luck.integers(-4, 5, (3, 3, 500)).astype(float)  # many run along a side
    high = low + luck.integers(0, 4, low.shape)
    points = start + np.linspace(0, 1, 2001)[:, None, None] * (end - start)
    sampled = np.linalg.norm(points - points.clip(low, high), axis=1).min(axis=0)
    gap = sampled - segment_to_box(start, end, low, high)
    assert -1e-9 < gap.min() <= gap.max() < 0.005


def test_inverse_kinematics_undoes_forward_kinematics():
    data = PAPER | {"links_mm": [300, 1500, 2400]}
    scene = arm.Scene(**data)
    for pose in np.random.default_rng(2).uniform(*np.transpose(PAPER["limits_deg"]), (50, 3)):
        assert scene.joints(pose)[..., 0] == pytest.approx(joints(data, pose)[:, 0])
        found = scene.poses_at(scene.joints(pose)[2, :, 0])
        assert any(np.allclose(pose, other) for other in found)


def test_a_goal_may_be_a_point_between_the_poses_of_the_grid():
    scene = PAPER | {"step_deg": 3, "obstacles": [POST], "goal_deg": None}
    path = solve(scene | {"goal_mm": [-1500, 2800, 700]}).path_deg
    assert joints(scene, path[-1])[2, 0] == pytest.approx([-1500, 2800, 700])
    assert length_of(scene | {"goal_deg": path[-1]}, path)


def test_an_arm_that_is_there_already_stays():
    result = solve(PAPER | {"goal_deg": PAPER["start_deg"]})
    assert (result.path_deg, result.length_mm) == (((0, 150, 210),), 0)


def test_with_slip_the_path_keeps_further_from_an_obstacle():
    scene = PAPER | {"step_deg": 3, "obstacles": [POST]}
    sure, wary = solve(scene), solve(scene, slip=0.2)
    assert wary.expected_mm > length_of(scene, wary.path_deg) > sure.length_mm
    assert clearance(scene, wary.path_deg).min() > clearance(scene, sure.path_deg).min() + 20
    flat = solve(scene | {"step_deg": 6}, slip=0.2, method="flat").expected_mm
    assert solve(scene | {"step_deg": 6}, slip=0.2).expected_mm == pytest.approx(flat, rel=0.01)


def test_a_smoothed_path_keeps_its_margin_and_its_speeds_all_the_way(plan):
    scene = PAPER | {"obstacles": [POST], "speeds_deg_s": [90, 30, 45]}
    result = plan(scene, "--json", "--smooth")[1]
    times = np.array([point["time_s"] for point in result["trajectory"]])
    poses = np.array([point["pose_deg"] for point in result["trajectory"]])
    assert poses[[0, -1]].tolist() == [scene["start_deg"], scene["goal_deg"]]
    assert len(poses) < len(result["path_deg"]) / 4
    load = (np.abs(np.diff(poses, axis=0)) / np.diff(times)[:, None] / [90, 30, 45]).max(axis=1)
    assert 0.9 < load.min() <= load.max() <= 1 + 1e-9
    passed = np.transpose([np.interp(np.linspace(0, times[-1], 2000), times, j) for j in poses.T])
    assert clearance(scene, passed).min() > 49.9


def test_a_path_that_steps_through_a_wall_is_not_smoothed():
    wall = box([300, 300, -4000], [302, 4000, 4000])
    scene = arm.Scene(**PAPER | {"step_deg": 30, "margin_mm": 5, "obstacles": [wall]})
    assert trajectory.smooth(scene, [(60, 30, 330), (90, 30, 330)]) == ()


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (
            {"obstacles": [box([1000, -100, 700], [1200, 100, 800])]},
            "at the start, the forearm is inside or within 50 mm of obstacles[0], a box",
        ),
        ({"goal_deg": [130, 30, 330]}, "the goal is out of reach: joint 1 would be at 130"),
        ({"goal_deg": None, "goal_mm": [0, 5000, 0]}, "reaches from 900 to 3,900 mm"),
        ({"goal_deg": None, "goal_mm": [0, 2000, -3000]}, "within the joints' limits"),
    ],
)
def test_what_cannot_be_done_is_explained(plan, change, reason):
    code, text = plan(PAPER | change)
    assert code == 1
    assert reason in text


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"step_deg": 0.01}, "step_deg: is too fine"),
        ({"links_mm": [0, 1500]}, "links_mm[2]: is missing"),
        ({"limits_deg": [[0, 120], [150, 30], [0, 1]]}, "limits_deg[1]: should give the lower"),
        ({"obstacles": [box([1, 1, 1], [0, 2, 2])]}, "obstacles[0].box.max: should be no less"),
        ({"obstacles": [{}]}, "obstacles[0]: should be either a sphere or a box"),
    ],
)
def test_a_bad_scene_is_refused_by_its_place(plan, change, message):
    code, text = plan(PAPER | change)
    assert code == 2
    assert f"scene.json, {message}" in text


def test_running_out_of_time_is_not_called_infeasible():
    assert arm.solve(arm.Scene(**PAPER), 1e-9).status == "timeout"


@pytest.mark.parametrize("margin", [0, 50])
@pytest.mark.parametrize("end", ["start_deg", "goal_deg"])
@pytest.mark.parametrize(("gap", "status"), [(0, "solved"), (-0.001, "infeasible")])
def test_an_end_may_lie_exactly_at_the_margin(margin, end, gap, status):
    ends = {"start_deg": [20, 30, 0], "goal_deg": [20, 30, 0], end: [37, 41, 0]}
    scene = PAPER | ends | {"limits_deg": [[20, 37], [30, 41], [0, 0]], "margin_mm": margin}
    shoulder, _, tool = arm.Scene(**scene).joints(ends[end])[..., 0]
    beyond = tool + (tool - shoulder) / math.dist(tool, shoulder) * (300 + margin + gap)
    ball = {"sphere": {"center": beyond.tolist(), "radius": 300}}
    assert solve(scene | {"obstacles": [ball]}).status == status


def test_smoothing_that_runs_out_of_time_says_so():
    scene = arm.Scene(**PAPER | {"start_deg": [0, 150, 210], "goal_deg": [120, 30, 330]})
    result = trajectory.plan_smooth(scene, -0.1)
    assert (result.status, "in time" in result.reason) == ("timeout", True)
