import json
import subprocess
import sys

import pytest
import yaml

from devices.simulation.kitting.cli import main
from tests.kitting.trials import GEAR, document, order, trial_of
from tests.shared import CHECKOUT, shared

TEXT = yaml.safe_dump(document(order(GEAR, GEAR), {"bin6": (GEAR, 1)}), default_flow_style=None)


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "trial.yaml").write_text(TEXT)
    return path


def test_the_command_reports_the_shipment_without_django(file):
    command = [sys.executable, "-X", "importtime", "-m", "factory", "trial", file]
    done = subprocess.run(command, cwd=CHECKOUT, capture_output=True, text=True, check=True)
    assert "  with gear_part_1\n  without gear_part\n" in done.stdout
    assert "task-level simulation, without Gazebo's physics" in done.stdout
    assert "django" not in done.stderr


def test_json(file, capsys):
    assert main([str(file), "--json", "--engine", "rae-plan", "--seed", "3"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["score"], report["most_points"], report["kits"][0]["missing"]) == (2, 6, [GEAR])


def test_a_trial_that_runs_out_of_time_exits_1(file, capsys):
    file.write_text(TEXT + "time_limit: 1\n")
    assert main([str(file)]) == 1
    assert "the time limit was reached" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("bin6", "bin9", "(models_over_bins.bin9): bin9 is not one of bin1,"),
        ("agv1", "agv3", "(orders.order_0.destinations[0]): agv3 is not one of"),
        ("shipment_count: 1", "shipment_count: 2", "one AGV for each of the 2 shipments"),
        ("condition: time", "condition: soon", "announcement_condition): should be 'time'"),
        ("order_0", "order_0_update_0", "updates order_0, which is not there"),
        ("[0.15, -0.2", "[-0.15, -0.2", "lie on the same spot"),
        ("0, 0.5]", "0, pi/0]", "'pi/0' is not a number"),
        ("belt_models", "belt_modles", "is not a known key"),
    ],
)
def test_bad_input_exits_2_with_file_place_and_cause(file, capsys, old, new, message):
    file.write_text(TEXT.replace(old, new))
    assert main([str(file)]) == 2
    error = capsys.readouterr().err
    assert error.startswith(f"{file}, line ")
    assert message in error


@pytest.mark.parametrize("year", ["2022", "2023", "2024"])
def test_later_schemas_are_refused_by_name(year, capsys):
    paths = list(shared(f"data/ariac/{year}").glob("*.yaml"))
    assert {main([str(path)]) for path in paths} == {2}
    name = "or 2022" if year == "2022" else "2023 or later"
    assert capsys.readouterr().err.count(f"{name}; only ARIAC 2019 is read") == len(paths)


def test_angles_may_be_multiples_of_pi():
    kit = order(GEAR)
    kit["products"]["part_0"]["pose"]["rpy"] = ["pi", 0, "-3 * pi / 4"]
    pose = trial_of(document(kit, {})).announcements[0].kits[0].slots[0].pose
    assert (pose.flipped, pose.yaw) == (True, pytest.approx(-2.3562, abs=1e-4))
