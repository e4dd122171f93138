"""The simulator refuses what is impossible, whatever a planner may believe."""

from pathlib import Path

import pytest

from devices.simulation.physics import Impossible
from devices.simulation.teams.acts import Doing, TeamAct
from devices.simulation.teams.world import Toy, TrueWorld
from factory import demo
from planning.models import parse_teams

SITE = parse_teams((Path(demo.HERE) / "teams-domain.yaml").read_text())
CUT = Doing("work", {"stage": "cut", "piece": "p", "gives": {}})
SHIFT = Doing("shift", {"feed": ""})


def drive(square):
    return Doing("move", {"to": f"carving/{square}"})


def perform(device, doing, others=(), **wet1):
    world = TrueWorld(lines={"carving": ["p", "", ""]})
    world.fit_to(SITE)
    vars(world.robots["wet1"]).update(wet1)
    TeamAct(SITE, world, device, doing, dict(others), toy := Toy()).perform()
    return world, toy


def test_a_worker_with_all_that_it_needs_does_the_stage():
    world, toy = perform("wet1", CUT)
    assert (toy.stages, world.robots["wet1"].battery) == (["cut"], 3)


@pytest.mark.parametrize(
    ("device", "doing", "state", "why"),
    [
        ("wet1", drive("3,2"), {}, "run into the obstacle"),
        ("charger1", drive("3,0"), {}, "run into wet1"),
        (
            "wet1",
            drive("2,1"),
            {"at": "carving/2,0", "others": {"charger1": drive("4,1")}},
            "charger1",
        ),
        ("wet1", CUT, {"tool": "chisel"}, "needs the saw"),
        ("wet1", CUT, {"battery": 0}, "charged battery"),
        ("wet1", CUT, {"at": "carving/2,0"}, "in front of it"),
        ("wet1", CUT, {"others": {"carving-line": SHIFT}}, "stand still"),
        ("wet1", Doing("work", CUT.arguments | {"stage": "carve"}), {}, "not ready for carve"),
        ("carving-line", SHIFT, {"others": {"wet1": CUT}}, "hands on the line"),
        ("wet1", Doing("swap", {"tool": "chisel"}), {}, "not in the pit stop"),
        ("wet1", Doing("cross", {"to": "painting/gate"}), {}, "from gate to gate"),
        ("charger1", Doing("charge", {"worker": "wet1"}), {"at": "carving/3,0"}, "beside it"),
        ("charger1", Doing("leave", {}), {}, "no function named leave"),
    ],
)
def test_the_impossible_is_refused(device, doing, state, why):
    with pytest.raises(Impossible, match=why):
        perform(device, doing, **state)
