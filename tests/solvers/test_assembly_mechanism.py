import json
import random
from collections import Counter
from itertools import pairwise, permutations

import pytest

from planning.solvers.assembly import Settings, mechanism
from planning.solvers.documents import InputError
from tests.shared import CHECKOUT

GEARBOX = CHECKOUT / "factory/demo/gearbox.yaml"


def is_valid(order):
    names = [part["name"] for part in order]
    return all(
        set(names[:n]) >= {*part["fits_to"], *part["blocks"]} for n, part in enumerate(order)
    )


def replay(design, result):
    """Gives the number of tool changes."""
    parts, tool, fitted = design["parts"], design["tools"][0], []
    for step in (step.to_data() for step in result.steps):
        if step["action"] == "change_tool":
            tool = step["tool"]
        else:
            assert parts[step["bricks"][0]]["tool"] == tool
            fitted += step["bricks"] * (step["action"] == "place")
    assert is_valid([parts[index] for index in fitted])
    assert Counter(fitted) == {index: part.get("count", 1) for index, part in enumerate(parts)}
    return sum(step.action == "change_tool" for step in result.steps)


def random_design(seed):
    rng, parts = random.Random(seed), []
    for name in "abcdef":
        earlier = [part["name"] for part in parts]
        links = {key: [n for n in earlier if rng.random() < 0.25] for key in ("fits_to", "blocks")}
        parts.append({"name": name, "stock": name, "tool": rng.choice("xyz"), **links})
    return {"name": "random", "tools": list("xyz"), "parts": rng.sample(parts, len(parts))}


def test_the_gearbox_is_built_and_survives_storage():
    gearbox = mechanism.load(GEARBOX)
    result = mechanism.solve(gearbox)
    assert replay(gearbox.to_data(), result) == 5
    assert result.build_s == sum(step.seconds for step in result.steps)
    assert gearbox.parts_list()["bearing-6002"] == 4
    assert mechanism.from_data(json.loads(json.dumps(gearbox.to_data()))) == gearbox


@pytest.mark.parametrize("predict", [True, False])
@pytest.mark.parametrize("seed", range(12))
def test_no_order_has_fewer_tool_changes(seed, predict):
    design = random_design(seed)
    settings = Settings(predict_deadlocks=predict)
    result = mechanism.solve(mechanism.from_data(design), settings=settings)
    orders = filter(is_valid, permutations(design["parts"]))
    tools = (["x", *(part["tool"] for part in order)] for order in orders)
    assert replay(design, result) == min(sum(a != b for a, b in pairwise(used)) for used in tools)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("fits_to: [cover]", "fits_to: [lid]", r"line \d+ \(parts\[11\].fits_to\): 'lid' is not"),
        ("tool: nutrunner", "tool: spanner", "'spanner' is not one of the tools"),
        ("name: drain plug", "name: magnet", "'magnet' is given twice"),
        ("blocks: [wheel]", "blocks: [cover]", "no order exists: .*cover"),
        ("count: 6", "count: 499", "at most 500 in all"),
        ("name: key", 'name: "k\\ey"', "no control characters"),
        ("count: 6", "amount: 6", "is not a known key"),
    ],
)
def test_a_faulty_design_is_refused_with_its_cause(old, new, message):
    with pytest.raises(InputError, match=message):
        mechanism.read(GEARBOX.read_text().replace(old, new).encode(), "gearbox.yaml")
