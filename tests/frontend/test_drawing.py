import random
import re
from itertools import product
from xml.etree import ElementTree

import pytest

from frontend.drawing import svg
from frontend.drawing.bricks import draw_bricks
from frontend.drawing.depth import back_to_front
from frontend.drawing.solids import Solid, draw_solids
from orders.bill import BillPart
from orders.models import Part
from planning.solvers.assembly import Brick


def jumble(seed):
    """Long, flat and tall bricks, so close that some hide each other in a ring."""
    chance, bricks, taken = random.Random(seed), [], set()
    for _ in range(150):
        corner = [chance.randrange(6), chance.randrange(6), chance.randrange(12)]
        size = chance.choice([(5, 1, 1), (1, 5, 1), (1, 1, 9), (2, 2, 3), (1, 4, 3)])
        cells = set(product(*(range(at, at + d) for at, d in zip(corner, size, strict=True))))
        if not cells & taken:
            taken |= cells
            bricks.append(Brick(*corner, *size, "red"))
    return bricks


def depth_of_hit(brick, bottom, top, x, y):
    """How near the viewer the line of sight from the floor at x, y leaves the box; or None."""
    enters = max(brick.x - x, brick.y - y, bottom / 2.5)
    leaves = min(brick.x + brick.dx - x, brick.y + brick.dy - y, top / 2.5)
    return leaves if enters < leaves else None


@pytest.mark.parametrize("seed", range(5))
def test_along_every_line_of_sight_the_nearer_brick_is_drawn_later(seed):
    bricks = jumble(seed)
    slices = list(back_to_front(bricks))
    assert sum(s.top - s.bottom for s in slices) == sum(brick.dz for brick in bricks)
    for x, y in product(range(-16, 20), repeat=2):
        sight = (x / 2 + 0.13, y / 2 + 0.27)
        hits = [depth_of_hit(bricks[s.brick], s.bottom, s.top, *sight) for s in slices]
        hits = [hit for hit in hits if hit is not None]
        assert hits == sorted(hits)


def test_a_large_model_draws_each_kind_of_brick_once():
    pyramid = [
        Brick(2 * x + level, 2 * y + level, 3 * level, 2, 2, 3, "tan")
        for level in range(20)
        for x, y in product(range(20 - level), repeat=2)
    ]
    drawing = draw_bricks(pyramid, "pyramid")
    assert (drawing.count("<use"), drawing.count("<g ")) == (2870, 1)
    assert len(drawing) < 200_000


@pytest.mark.parametrize(
    ("brick", "studs"),
    [
        (Brick(0, 0, 0, 2, 4, 3, "red"), 8),
        (Brick(0, 0, 0, 2, 2, 1, "red", "tile-2x2"), 0),
        (Brick(0, 0, 0, 2, 4, 3, "red", "slope-45-2x4", "+x"), 4),
        (Brick(0, 0, 0, 4, 4, 6, "red", "duplo-brick-2x2"), 4),
    ],
)
def test_a_part_has_its_own_studs(brick, studs):
    assert len(re.findall(r"v-[\d.]+Z", draw_bricks([brick], "part"))) == studs


def knob(**attributes):
    return draw_solids([Solid(BillPart(Part(name="knob"), {}, (), None, {}), attributes)], "<knob>")


def test_colour_shape_and_polish_each_show():
    assert svg.shade("red", 0.16) in knob(colour="red")
    assert knob(shape="round") != knob(shape="hexagon")
    assert "gleam" in knob(polished="true")
    assert "gleam" not in knob(polished="false")


def test_unknown_attributes_give_a_plain_grey_part():
    drawing = knob(colour='"/><script>', shape="teapot")
    assert drawing == knob()
    assert ElementTree.fromstring(drawing).get("aria-label") == "<knob>"
