"""Draws a bill of materials as the finished product."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.translation import gettext as _

from frontend.drawing.bricks import draw_bricks
from frontend.drawing.mechanism import draw_mechanism
from frontend.drawing.solids import Solid, draw_solids
from orders.bill import BillPart
from orders.models import Design
from planning.solvers.assembly import Brick, mechanism

# Stands in for a design that has not been chosen yet.
_ANY_MODEL = (
    Brick(0, 0, 0, 4, 2, 3, "light-bluish-grey"),
    Brick(0, 2, 0, 2, 4, 3, "white"),
    Brick(4, 0, 0, 2, 4, 3, "white"),
    Brick(0, 1, 3, 2, 4, 3, "light-bluish-grey"),
    Brick(0, 3, 6, 2, 2, 3, "medium-azure"),
)


class BrickRow(NamedTuple):
    part: str
    colour: str
    pieces: int


@dataclass(frozen=True)
class Picture:
    drawings: list[str]
    solids: list[Solid]
    bricks: list[BrickRow]
    awaits_design: bool
    designs: list[Design]

    @property
    def brick_count(self) -> int:
        return sum(row.pieces for row in self.bricks)


def picture_of(bill: Sequence[BillPart], label: str) -> Picture:
    solids = [Solid(p, p.wanted) for p in bill if not (p.design or p.part.design_option)]
    designs = [part.design for part in bill if part.design]
    models = [_bricks(part) for part in bill if part.is_of_bricks]
    awaits_design = len(solids) + len(designs) < len(bill)
    drawings: list[str] = [draw_bricks(model, label) for model in models]
    drawings += [draw_mechanism(mechanism.from_data(d.document)) for d in designs if d.is_mechanism]
    if solids:
        drawings.append(draw_solids(solids, label))
    if awaits_design:
        drawings.append(draw_bricks(_ANY_MODEL, _("A few bricks")))
    counts = Counter((brick.part, brick.color) for model in models for brick in model)
    rows = [BrickRow(*kind, pieces) for kind, pieces in sorted(counts.items())]
    return Picture(drawings, solids, rows, awaits_design, designs)


def draw_build(part: BillPart, placed_at: Sequence[int]) -> str:
    if part.design and part.design.is_mechanism:
        return draw_mechanism(mechanism.from_data(part.design.document), placed_at)
    return draw_bricks(_bricks(part), part.name, placed_at)


def _bricks(part: BillPart) -> list[Brick]:
    # The design was checked when it was uploaded, which is too slow to do for each drawing.
    return [Brick(**entry) for entry in part.bricks()]
