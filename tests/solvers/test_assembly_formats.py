"""BrickGPT text, CMU tasks, manual remainders, the LDraw export and the command line."""

import json

import pytest

from planning import cli
from planning.solvers import assembly
from planning.solvers.documents import InputError
from tests.shared import CHECKOUT, checker, shared
from tests.solvers.brick_models import PLATES, SLOPES, TILES, brick, model_of, tangle
from tests.solvers.test_ldraw import line

ENTRY = {"x": 0, "y": 0, "z": 1, "ori": 0, "brick_id": 2}


def read(content, name):
    text = content if isinstance(content, str) else json.dumps(content)
    return assembly.read(text.encode(), name)


def boxes(model):
    return [(b.x, b.y, b.z, b.dx, b.dy, b.dz) for b in model.bricks]


def manual(model):
    return [(part.count, part.color, part.id, part.reason) for part in model.manual]


def test_brickgpt_text_gives_the_size_along_x_first():
    model = read("```\n4x2 (1,5,0)\n\n 1 X 2 ( 4, 6, 1 ) \n```", "m.txt")
    assert boxes(model) == [(1, 5, 0, 4, 2, 3), (4, 6, 3, 1, 2, 3)]


def test_a_cmu_task_stands_on_its_lowest_layer_and_keeps_its_load():
    task = {"2": ENTRY | {"z": 2, "brick_id": 1, "press_side": 1}, "1": ENTRY | {"ori": 1}}
    model = read(task, "m.json")
    assert boxes(model) == [(0, 0, 3, 2, 2, 3), (0, 0, 0, 4, 2, 3)]
    assert assembly.from_data(model.to_data()).bricks[0].grams == 200


def test_a_cmu_stock_layout_has_its_ids_in_its_keys():
    assert (
        read({"b9_1": {"x": 0, "y": 0, "z": 1, "ori": 0}}, "m.json").bricks[0].part == "brick-1x2"
    )


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        ("2x4 (0,0,0)\n2x4 (0,0)", "m.txt", "m.txt, line 2: should be a brick such as"),
        ("0x4 (0,0,0)", "m.txt", "m.txt, line 1: dx should be from 1 to 64"),
        ("2x4 (0,0,0)\n2x4 (0,0,2)", "m.txt", "m.txt, line 2: the brick-2x4 floats"),
        pytest.param("1x1 (0,0,0)\n" * 20_001, "m.txt", "more than 20,000 bricks", id="long"),
        ({"1": ENTRY | {"brick_id": 99}}, "m.json", "brick '1'.brick_id: should be an id"),
        ({"1": ENTRY | {"ori": 90}}, "m.json", "brick '1'.ori: should be 0 or 1"),
        ({"1": ENTRY, "2": ENTRY}, "m.json", "brick '2': the brick-2x4 overlaps"),
        ({"1": ENTRY, "two": ENTRY}, "m.json", "has the key 'two'"),
        ({"1": {"height": 2, "width": 4}}, "m.json", "is a library of brick sizes"),
        ([{"bricks": "2x4 (0,0,0)"}] * 2, "m.json", "is a list of 2 entries"),
    ],
)
def test_a_bad_file_is_refused_with_its_place(content, name, message):
    with pytest.raises(InputError) as caught:
        read(content, name)
    assert message in str(caught.value)


def test_other_parts_and_the_bricks_that_only_they_hold_are_left_to_an_operator():
    wheels = [line("3641.dat", color=0)] * 2
    chassis, low = [line(), line(at="0 -24 0")], line(at="100 48 0", color=1)
    model = read("\n".join([*wheels, low, *chassis]), "car.ldr")
    assert [one.z for one in model.bricks] == [0, 3]
    assert manual(model) == [
        (2, "black", "3641", "unknown"),
        (1, "blue", "3003", "held only by other manual parts"),
    ]
    assert assembly.from_data(json.loads(json.dumps(model.to_data()))) == model


def test_on_a_baseplate_the_cell_builds_only_what_stands_on_it():
    raised = [line(at=f"100 {y} 0") for y in (-72, -96)]
    model = read(
        "\n".join([line("3867.dat"), line(at="0 -24 0"), line("4444.dat"), *raised]), "m.ldr"
    )
    assert (len(model.bricks), [part.count for part in model.manual]) == (1, [2, 1])


def test_a_remainder_does_not_excuse_an_overlap():
    with pytest.raises(InputError, match=r"m\.ldr, line 2: the brick-2x2 overlaps"):
        read("\n".join([line(), line(), line("3641.dat")]), "m.ldr")


@pytest.mark.parametrize("seed", range(4))
def test_an_exported_sequence_reads_back_in_the_order_of_the_plan(seed):
    colors = ("red", "#12ab34", "ldraw-999")
    bricks = tangle(40, seed, PLATES + SLOPES + TILES)
    model = model_of([one | {"color": colors[n % 3]} for n, one in enumerate(bricks)])
    steps = assembly.solve(model).steps
    text = assembly.to_ldraw(model, steps)
    x, y = (min(one[axis] for one in bricks) for axis in "xy")
    moved = [b.to_data() | {"x": b.x + x, "y": b.y + y} for b in read(text, "m.ldr").bricks]
    assert moved == [model.bricks[s.bricks[0]].to_data() for s in steps if s.action == "place"]
    assert text.splitlines()[2::2] == ["0 STEP"] * 40


def test_a_size_without_an_id_is_exported_as_a_box():
    model = model_of([brick(0, 0, 0, dx=5, dy=3, dz=4)])
    text = assembly.to_ldraw(model, assembly.solve(model).steps)
    assert "1 4 50 -16 30 50 0 0 0 16 0 0 0 30 box.dat" in text


def test_every_public_task_and_text_gets_a_valid_plan():
    folder = shared("data/bricks")
    files = [*folder.glob("*/*.json"), *folder.glob("brickgpt/*.txt")]
    models = [path for path in files if not path.stem.endswith(("library", "examples"))]
    assert models
    for path in models:
        model = assembly.load(path)
        steps = assembly.solve(model, settings=assembly.Settings(stability_s=0)).steps
        checker("assembly").check(model.to_data() | {"steps": [s.to_data() for s in steps]})


def test_flags_reach_the_planner(tmp_path, capsys):
    pile, export = tmp_path / "pile.txt", tmp_path / "steps.ldr"
    pile.write_text("2x2 (0,0,0)\n2x4 (0,0,1)")
    flags = ["--robots=2", "--gripper=fingers", f"--layout={pile}", f"--ldraw={export}"]
    assert cli.main(["assembly", str(pile), *flags]) == 0
    told = capsys.readouterr().out
    assert all(words in told for words in ("robot-1: clear grey", "robot-2: pick", "gripped along"))
    assert export.read_text().count("0 STEP") == 2
    assert cli.main(["assembly", str(pile), "--robots=0"]) == 2
    assert "robots: should be greater than" in capsys.readouterr().err


def test_a_mechanism_is_planned_from_the_command_line(capsys):
    gearbox = str(CHECKOUT / "factory/demo/gearbox.yaml")
    assert cli.main(["assembly", gearbox, "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["steps"][-1]["after"] == [len(answer["steps"]) - 2]
    assert cli.main(["assembly", gearbox, "--robots=2"]) == 2
