import pytest

from devices.ports import Phase, Refused
from devices.simulation.kitting.ariac import ariac_cell
from devices.simulation.kitting.scoring import score
from devices.simulation.kitting.simulator import Simulator
from devices.simulation.kitting.world import Piece, Shipment
from planning.solvers.documents import InputError, validate
from planning.solvers.kitting import Cell, Kit, Pose, Slot
from planning.solvers.kitting.cell import BELT

SPOT = {"station": "agv1", "x": 0, "y": 0, "yaw": 0}


def cell_with(**places):
    simulator = Simulator(ariac_cell())
    simulator.world.pieces = {name: Piece("gear", at) for name, at in places.items()}
    return simulator


def test_a_command_takes_its_time_and_the_same_key_starts_nothing():
    simulator, pick = (
        cell_with(a="bin5", b="bin5"),
        ("arm1", "pick", {"station": "bin5", "part": "a"}),
    )
    assert simulator.status("1", 0).phase is Phase.NEVER_SEEN
    simulator.start("1", *pick, 0)
    assert simulator.status("1", 2.9).phase is Phase.RUNNING
    simulator.start("1", *pick, 50)
    status = simulator.status("1", 50)
    assert (status.outcome, status.observations["time"]) == ("done", 3)


@pytest.mark.parametrize(
    ("places", "first", "second", "cause"),
    [
        ({}, ("arm2", "move", {"to": 0.3}), ("arm1", "move", {"to": 0.5}), "would meet arm2"),
        ({}, ("arm2", "move", {"to": 0.38}), ("arm1", "move", {"to": -0.38}), "would meet arm2"),
        ({}, ("arm1", "move", {"to": 2}), ("arm1", "move", {"to": 3}), "busy"),
        ({}, None, ("arm1", "pick", {"station": "bin1", "part": "a"}), "cannot reach bin1"),
        ({"a": "arm1"}, None, ("arm1", "pick", {"station": "bin6", "part": "b"}), "already holds"),
        ({}, None, ("arm1", "place", SPOT), "holds nothing"),
        ({"a": "arm1", "b": "agv1"}, None, ("arm1", "place", SPOT), "b lies on that spot"),
        ({"a": "arm1"}, ("agv1", "deliver", {"kit": "k"}), ("arm1", "place", SPOT), "is away"),
        ({"a": "arm1"}, ("arm1", "place", SPOT), ("agv1", "deliver", {"kit": "k"}), "is working"),
        ({"a": "arm1"}, None, ("arm1", "flip", {"station": "agv1"}), "cannot flip"),
        ({}, None, ("arm1", "move", {"to": "far"}), "needs to as a number"),
        ({}, None, ("agv1", "pick", {}), "no function named pick"),
    ],
)
def test_what_is_impossible_is_refused(places, first, second, cause):
    simulator = cell_with(**places)
    if first:
        simulator.start("1", *first, 0)
    with pytest.raises(Refused, match=cause):
        simulator.start("2", *second, 0)
    assert simulator.status("2", 99).phase is Phase.NEVER_SEEN


@pytest.mark.parametrize(("now", "outcome"), [(5, "done"), (16, "missed")])
def test_the_belt_does_not_wait(now, outcome):
    simulator = cell_with(a=BELT)
    simulator.start("1", "arm1", "pick", {"station": "belt1", "part": "a"}, now)
    assert simulator.status("1", 99).outcome == outcome


def test_a_reading_shows_neither_the_future_nor_faults_away_from_the_trays():
    simulator = cell_with(binned="bin1", placed="agv1", coming=BELT)
    simulator.world.pieces["coming"].entered = 30
    for piece in simulator.world.pieces.values():
        piece.faulty = True
    simulator.start("1", "sensors", "look", {"after_s": 0}, 0)
    parts = simulator.status("1", 99).observations["reading"]["parts"]
    assert {part["name"]: part["faulty"] for part in parts} == {"binned": None, "placed": True}


@pytest.mark.parametrize(
    ("second", "tray", "points"),
    [
        (Piece("gear", "", Pose(0.12)), "agv1", 6),
        (Piece("gear", "", Pose(0.14)), "agv1", 5),
        (Piece("gear", "", Pose(0.1, yaw=0.2)), "agv1", 5),
        (Piece("gear", "", Pose(0.1), faulty=True), "agv1", 2),
        (Piece("disk", "", Pose(0.1)), "agv1", 2),
        (Piece("gear", "", Pose(0.1)), "agv2", 0),
    ],
)
def test_scoring(second, tray, points):
    kit = Kit("k", (Slot("gear", Pose()), Slot("gear", Pose(0.1))), tray="agv1")
    shipment = Shipment("k", tray, 0, {"a": Piece("gear", ""), "b": second})
    assert score([kit], [shipment])[0].points == points


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda cell: cell["arms"]["arm1"].update(home=0.5), "arms.arm1.home: is in the other"),
        (lambda cell: cell["stations"]["bin1"].update(at=9), "stations.bin1: is out of both"),
        (lambda cell: cell["stations"]["agv1"].update(at=0), "one arm's reach only"),
        (lambda cell: [cell["stations"].pop(b) for b in ("bin3", "bin4")], "hand-overs need"),
        (lambda cell: cell.update(sensor="bin1"), "stands for two things"),
    ],
)
def test_a_cell_that_cannot_work_is_refused(spoil, message):
    spoil(cell := ariac_cell().model_dump())
    with pytest.raises(InputError, match=message):
        validate(Cell, cell)
