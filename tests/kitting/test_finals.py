import re

import pytest
import yaml

from devices.simulation.kitting import ariac
from devices.simulation.kitting.runner import Run
from devices.simulation.kitting.scoring import score
from tests.kitting.judge import judge
from tests.kitting.trials import rae_plan
from tests.shared import shared

FINALS = [f"final_{number:02}.yaml" for number in (1, 2, 5, 7, 9, 11, 12, 13)]
SAMPLES = ["sample_dropped_products.yaml", "sample_not_enough_products.yaml"]


@pytest.mark.parametrize("rollouts", [0, 6], ids=["rae", "rae-plan"])
@pytest.mark.parametrize("name", FINALS + SAMPLES)
def test_each_kit_ships_as_complete_as_the_stock_allows(name, rollouts):
    path = shared(f"data/ariac/2019/{name}")
    run = Run(ariac.load(path), rae_plan(0, rollouts) if rollouts else None).finish()
    assert judge(yaml.safe_load(path.read_text()), run) == []
    if name in FINALS:
        model = (path.parent / "shipments" / name).read_text()
        kits = [kit for kits in run.orders.values() for kit in kits]
        points = sum(kit.points for kit in score(kits, run.simulator.world.shipments))
        assert points == int(re.search(r"Total score: (\d+)", model)[1])


@pytest.mark.parametrize("name", FINALS + SAMPLES)
def test_every_faulty_part_that_a_trial_names_exists(name):
    path = shared(f"data/ariac/2019/{name}")
    faulty = {name for name, piece in ariac.load(path).world.pieces.items() if piece.faulty}
    assert faulty == set(yaml.safe_load(path.read_text()).get("faulty_products", []))
