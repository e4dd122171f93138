"""Public LDraw models, and part sizes measured from the official library."""

import csv

import pytest

from planning.solvers import assembly
from planning.solvers.assembly.ldraw.library import PIECES
from planning.solvers.documents import InputError
from tests.shared import checker, shared

BUILDABLE = {
    "tomsep/small_house.ldr": 13,
    "constructionbots/colored_8x8.ldr": 33,
    "constructionbots/heavily_nested.mpd": 1757,
    "brickgpt/guitar.ldr": 28,
    "buildinginstructions/pyramid2.ldr": 5,
    "buildinginstructions/pyramid5.ldr": 55,
    "buildinginstructions/pyramid20.ldr": 2870,
    "lego-imagegenerator/back_base24.ldr": 145,
}


def rows(name):
    with shared(f"data/bricks/{name}").open(newline="") as file:
        return list(csv.DictReader(file))


def refusal(name):
    with pytest.raises(InputError) as caught:
        assembly.load(shared(f"data/bricks/{name}"))
    return caught.value.cause


@pytest.mark.parametrize(("name", "count"), BUILDABLE.items())
def test_plain_models_pass_the_independent_checker(name, count):
    model = assembly.load(shared(f"data/bricks/{name}"))
    steps = [step.to_data() for step in assembly.solve(model).steps]
    checker("assembly").check(model.to_data() | {"steps": steps})
    assert len(model.bricks) == count
    assert assembly.from_data(model.to_data()) == model


def test_the_spirals_are_refused():
    assert "overlaps" in refusal("buildinginstructions/spiral_sub.mpd")
    assert "scaled: 1 x '3001'" in refusal("buildinginstructions/spiral.ldr")


def test_models_with_other_parts_name_each_with_its_true_count():
    models = [row for row in rows("models.csv") if row["plain"] != row["parts"]]
    assert models
    for row in models:
        message = refusal(row["file"])
        *chunks, last = row["id:count"].split(":")
        ids = [chunks[0], *(chunk.split(" ", 1)[1] for chunk in chunks[1:])]
        counts = [*(chunk.split(" ", 1)[0] for chunk in chunks[1:]), last]
        for part, count in zip(ids, counts, strict=True):
            assert part in PIECES or f" {count} x '{part}'" in message


def test_every_measured_part_has_its_size_origin_and_studs():
    for row in rows("parts.csv"):
        piece = PIECES[row["part_id"]]
        assert piece.is_baseplate == (row["kind"] == "baseplate")
        if not piece.is_baseplate:
            measured = [float(row[f"{axis}_{end}"]) for end in ("min", "max") for axis in "xyz"]
            assert [*piece.corners[0], *piece.corners[1]] == pytest.approx(measured, abs=0.5)
            part = piece.part
            assert part.width * part.stud_rows == int(row["top_studs"]) * part.pitch**2
