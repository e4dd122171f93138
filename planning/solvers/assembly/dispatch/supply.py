"""A starting layout, in which the bricks that are needed may lie under others."""

from collections import Counter, defaultdict
from itertools import islice
from typing import NamedTuple

from planning.solvers.assembly.brick import Brick
from planning.solvers.assembly.model import Model
from planning.solvers.assembly.structure import Direction

MAX_COMPARED = 16  # of the highest bricks of a kind


class Fetch(NamedTuple):
    """Parts of the layout: the one to take, and those to clear away first, the highest first."""

    part: int
    covers: list[int]


class Supply:
    """A brick that is cleared away is put down by itself, and can be picked from there."""

    def __init__(self, layout: Model) -> None:
        self.index_of = layout.structure.index_of
        self._bricks = layout.brick_of
        self._above = layout.structure.touching[Direction.UP]
        self._stacked = set(self._bricks)
        self._unused: dict[tuple[str, str], dict[int, None]] = defaultdict(dict)
        for part, brick in self._bricks.items():
            self._unused[brick.part, brick.color][part] = None

    def easiest(self, brick: Brick) -> Fetch:
        highest = islice(reversed(self._unused[brick.part, brick.color]), MAX_COMPARED)
        fetches = (Fetch(part, self._covers(part)) for part in highest)
        return min(fetches, key=lambda fetch: len(fetch.covers))

    def take(self, fetch: Fetch) -> None:
        brick = self._bricks[fetch.part]
        del self._unused[brick.part, brick.color][fetch.part]
        self._stacked -= {fetch.part, *fetch.covers}

    def _covers(self, part: int) -> list[int]:
        covers: set[int] = set()
        pending = [part]
        while pending:
            found = self._stacked.intersection(self._above[pending.pop()]) - covers
            covers |= found
            pending += found
        return sorted(covers, reverse=True)


def shortage(model: Model, layout: Model) -> list[str]:
    def stock(bricks: tuple[Brick, ...]) -> Counter[str]:
        return Counter(f"{brick.color} {brick.part}" for brick in bricks)

    lacking = stock(model.bricks) - stock(layout.bricks)
    return [f"{count:,} x {name}" for name, count in lacking.items()]
