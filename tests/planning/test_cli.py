import json
import subprocess
import sys

import pytest

from tests.shared import CHECKOUT, checker, shared
from tests.shop import ARCH
from tests.solvers.test_documents import LAMP
from tests.stack import MANAGE, clean_environment


@pytest.fixture
def plan(tmp_path):
    def run(kind, content, *flags, name="problem.json"):
        data = content if isinstance(content, bytes) else json.dumps(content).encode()
        (tmp_path / name).write_bytes(data)
        environment = clean_environment(LOTONE_DATA=str(tmp_path / "data"))
        command = [*MANAGE, "plan", kind, name, *flags]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert not (tmp_path / "data").exists()
        assert "Traceback" not in done.stderr
        return done

    return run


def test_a_task_is_solved_for_a_program_and_for_a_person(plan):
    done = plan("task", LAMP, "--json")
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["status"], answer["goal_probability"]) == (0, "solved", 1)
    assert answer["expected_cost"] == pytest.approx(2)
    assert {"seconds", "optimal"} <= answer.keys()
    assert "1. switch" in plan("task", LAMP).stdout


def test_an_impossible_task_and_a_slow_one_end_differently(plan):
    impossible = plan("task", LAMP | {"actions": []}, "--json")
    slow = plan("task", LAMP, "--json", "--time-limit", "1e-9")
    for done, status in ((impossible, "infeasible"), (slow, "timeout")):
        answer = json.loads(done.stdout)
        assert (done.returncode, answer["status"]) == (1, status)
        assert answer["reason"]


def test_bad_input_exits_2_with_the_file_and_the_cause(plan):
    action = LAMP["actions"][0] | {"outcomes": [{"p": 0.9, "set": {}}]}
    done = plan("task", LAMP | {"actions": [action]}, "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert (
        "problem.json, actions[0].outcomes: the probabilities of switch sum to 0.9" in done.stderr
    )


def test_an_assembly_is_told_step_by_step(plan):
    lines = plan("assembly", ARCH, name="arch.ldr").stdout.splitlines()
    assert lines[1].startswith("6 bricks in 12 steps")
    assert sum(line.endswith("from below") for line in lines) == 1


def test_the_outside_checker_accepts_the_printed_plan_of_the_house(plan):
    done = plan("assembly", shared("cases/bricks/house.json").read_bytes(), "--json")
    answer = json.loads(done.stdout)
    checker("assembly").check(answer)
    assert len(answer["steps"]) == 52


def test_the_planners_load_no_framework():
    code = "import sys, planning.cli; print({'django', 'celery', 'channels'} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-c", code], cwd=CHECKOUT, capture_output=True)
    assert done.stdout.strip() == b"set()"
