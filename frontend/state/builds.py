"""How far a part that is built from a design has come."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from orders.bill import BillPart
from orders.designs import name_manual_parts
from planning.builds import Progress, Shares
from planning.models import Plan


@dataclass(frozen=True)
class Build:
    part: BillPart
    placed_at: tuple[int, ...] = ()  # for each brick or part, the step that puts it in the product
    steps_done: int = 0  # from the start, without a gap
    bricks_placed: int = 0

    @property
    def share_placed(self) -> float:
        return self.bricks_placed / self.part.pieces().total()

    @property
    def by_hand(self) -> str:
        return name_manual_parts(self.part.design.manual if self.part.design else ())


def read_build(part: BillPart, plan_digest: str, facts: Mapping[str, str]) -> Build:
    if not plan_digest:
        return Build(part)
    shares, placements = outline(plan_digest, part.name)
    done = Progress(shares, part.name, facts).first_open
    placed_at = dict(placements)
    placed = sum(step <= done for _, step in placements)
    return Build(part, tuple(placed_at[index] for index in range(len(placed_at))), done, placed)


@lru_cache(maxsize=32)  # a plan never changes, and a large one is slow to load
def outline(plan_digest: str, part: str) -> tuple[Shares, list[tuple[int, int]]]:
    """The roles' steps, and each piece's index with the number of the step that places it."""
    build = Plan.objects.get(digest=plan_digest).routing.built[part]
    placements = [
        (index, number)
        for number, step in enumerate(build.steps, start=1)
        if step.action == "place" and not step.site
        for index in step.bricks
    ]
    return build.shares, placements
