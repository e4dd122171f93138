"""Public LDraw models, and part sizes measured from the official library."""

import csv

import pytest

from planning.solvers import assembly
from planning.solvers.assembly.formats.ldraw.library import PIECES, part_id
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


def test_the_overlapping_spiral_is_refused():
    assert "overlaps" in refusal("buildinginstructions/spiral_sub.mpd")


def test_models_with_other_parts_are_built_in_part_and_name_the_rest_with_true_counts():
    models = [row for row in rows("models.csv") if row["plain"] != row["parts"]]
    assert models
    for row in models:
        model = assembly.load(shared(f"data/bricks/{row['file']}"))
        steps = [step.to_data() for step in assembly.solve(model).steps]
        checker("assembly").check(model.to_data() | {"steps": steps})
        *chunks, last = row["id:count"].split(":")
        ids = [chunks[0], *(chunk.split(" ", 1)[1] for chunk in chunks[1:])]
        counts = map(int, [*(chunk.split(" ", 1)[0] for chunk in chunks[1:]), last])
        listed = dict(zip(ids, counts, strict=True))
        for part, count in listed.items():
            manual = sum(one.count for one in model.manual if one.id == part)
            assert part_id(part) in PIECES or manual == count
        baseplates = sum(n for part, n in listed.items() if part in ("3811", "3867", "4186"))
        by_hand = sum(one.count for one in model.manual)
        assert len(model.bricks) + by_hand + baseplates == int(row["parts"])


def test_every_measured_part_has_its_size_origin_and_studs():
    for row in rows("parts.csv"):
        piece = PIECES[row["part_id"]]
        assert piece.is_baseplate == (row["kind"] == "baseplate")
        if not piece.is_baseplate:
            measured = [float(row[f"{axis}_{end}"]) for end in ("min", "max") for axis in "xyz"]
            assert [*piece.corners[0], *piece.corners[1]] == pytest.approx(measured, abs=0.5)
            part = piece.part
            assert part.width * part.stud_rows == int(row["top_studs"]) * part.pitch**2
