"""Draws a bill of materials as the finished product."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from frontend.drawing.bricks import draw_bricks, turned
from frontend.drawing.mechanism import draw_mechanism
from frontend.drawing.solids import Solid, draw_solids
from orders.bill import BillPart
from orders.models import Design
from planning.solvers.assembly import Brick, mechanism

SIDES = (gettext_lazy("Front"), gettext_lazy("Left"), gettext_lazy("Back"), gettext_lazy("Right"))
MAX_BRICKS_AT_A_GLANCE = 1500  # a larger model is drawn from one side at a time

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


class Side(NamedTuple):
    name: str
    drawings: list[str]  # none while another side of a large model is shown


@dataclass
class Picture:
    label: str
    solids: list[Solid]
    designs: list[Design]
    models: list[list[Brick]]
    awaits_design: bool
    is_uploaded: bool
    side: int

    @cached_property
    def drawings(self) -> list[str]:
        drawings: list[str] = [draw_bricks(model, self.label) for model in self.models]
        mechanisms = (mechanism.from_data(d.document) for d in self.designs if d.is_mechanism)
        drawings += map(draw_mechanism, mechanisms)
        if self.solids:
            drawings.append(draw_solids(self.solids, self.label))
        if self.awaits_design:
            drawings.append(draw_bricks(_ANY_MODEL, _("A few bricks")))
        return drawings

    @cached_property
    def sides(self) -> list[Side]:
        """Of a buyer's own model, whose back only they know."""
        return [self._side(turns) for turns in range(len(SIDES))] if self.is_uploaded else []

    @cached_property
    def bricks(self) -> list[BrickRow]:
        counts = Counter((brick.part, brick.color) for model in self.models for brick in model)
        return [BrickRow(*kind, pieces) for kind, pieces in sorted(counts.items())]

    @property
    def brick_count(self) -> int:
        return sum(map(len, self.models))

    @property
    def is_large(self) -> bool:
        return self.brick_count > MAX_BRICKS_AT_A_GLANCE

    def _side(self, turns: int) -> Side:
        name, is_shown = str(SIDES[turns]), turns == self.side or not self.is_large
        models = [[turned(brick, turns) for brick in model] for model in self.models if is_shown]
        return Side(name, [draw_bricks(model, f"{self.label}: {name}") for model in models])


def picture_of(bill: Sequence[BillPart], label: str, side: int = 0) -> Picture:
    solids = [Solid(p, p.wanted) for p in bill if not (p.design or p.part.design_option)]
    designs = [part.design for part in bill if part.design]
    return Picture(
        label,
        solids,
        designs,
        models=[_bricks(part) for part in bill if part.is_of_bricks],
        awaits_design=len(solids) + len(designs) < len(bill),
        is_uploaded=any(part.is_of_bricks and part.part.design_option for part in bill),
        side=side % len(SIDES),
    )


def thumbnail(bill: Sequence[BillPart], label: str) -> list[str]:
    """Nothing for a model that would be too dear to draw beside many others."""
    count = sum(part.design.brick_count for part in bill if part.design)
    return picture_of(bill, label).drawings if count <= MAX_BRICKS_AT_A_GLANCE else []


def draw_build(part: BillPart, placed_at: Sequence[int]) -> str:
    if part.design and part.design.is_mechanism:
        return draw_mechanism(mechanism.from_data(part.design.document), placed_at)
    return draw_bricks(_bricks(part), part.name, placed_at)


def _bricks(part: BillPart) -> list[Brick]:
    # The design was checked when it was uploaded, which is too slow to do for each drawing.
    return [Brick(**entry) for entry in part.bricks()]
