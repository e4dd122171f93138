"""Bricks of one height counted in layers, as research data sets give them."""

from collections.abc import Sequence
from typing import NamedTuple

from planning.solvers.assembly import colors
from planning.solvers.assembly.brick import Brick
from planning.solvers.assembly.model import Model
from planning.solvers.assembly.parts import BRICK_HEIGHT
from planning.solvers.documents import InputError, Misplaced


class LayerBrick(NamedTuple):
    place: str
    x: int
    y: int
    layer: int
    dx: int
    dy: int
    grams: float | None = None


def stack(entries: Sequence[LayerBrick], source: str) -> Model:
    """The model stands on its lowest layer, since files count layers from 0, from 1 or higher."""
    lowest = min((entry.layer for entry in entries), default=0)
    bricks = []
    for place, x, y, layer, dx, dy, grams in entries:
        z = (layer - lowest) * BRICK_HEIGHT
        try:
            bricks.append(Brick(x, y, z, dx, dy, BRICK_HEIGHT, colors.DEFAULT, grams=grams))
        except Misplaced as fault:
            raise InputError(f"{fault.location[0]} {fault}", source=source, place=place) from None
    return Model(tuple(bricks), source, [entry.place for entry in entries])
