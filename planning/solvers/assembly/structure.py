"""The structure model: a product's parts and the attributes that relate them."""

from collections.abc import Container, Iterable, Sequence
from enum import StrEnum
from typing import NamedTuple

BASE_PLATE = 0


class Direction(StrEnum):
    """The way a brick moves as it is plugged in."""

    DOWN = "down"
    UP = "up"

    @property
    def opposite(self) -> "Direction":
        return Direction.UP if self is Direction.DOWN else Direction.DOWN


class Placement(NamedTuple):
    """The attribute of two parts that lie one directly on the other.

    Without a stud between them, as on a tile, each is in the other's way but neither holds it.
    """

    lower: int
    upper: int
    joined: bool


class Structure:
    """Parts are numbered from the base plate upward, so a lower part has a lower number.

    `touching[direction][part]` lists the parts that it meets when it moves that way, and
    `joined[direction][part]` those of them that it plugs into.
    """

    def __init__(self, brick_indices: Sequence[int], placements: Sequence[Placement]) -> None:
        self.bricks = range(1, len(brick_indices) + 1)
        self.index_of = dict(zip(self.bricks, brick_indices, strict=True))  # in the model
        self.touching = self._neighbours(placements)
        self.joined = self._neighbours(placement for placement in placements if placement.joined)
        self.all_joined = all(placement.joined for placement in placements)

    def joints(self, part: int) -> list[int]:
        return self.joined[Direction.DOWN][part] + self.joined[Direction.UP][part]

    def outward(self, starts: Iterable[int], among: Container[int]) -> list[int]:
        """The other parts that joints lead to without leaving `among`, the nearest first."""
        reached = list(dict.fromkeys(starts))
        seen, first = set(reached), len(reached)
        for part in reached:
            found = [other for other in self.joints(part) if other in among and other not in seen]
            seen.update(found)
            reached += found
        return reached[first:]

    def _neighbours(self, placements: Iterable[Placement]) -> dict[Direction, list[list[int]]]:
        below: list[list[int]] = [[] for _ in (BASE_PLATE, *self.bricks)]
        above: list[list[int]] = [[] for _ in below]
        for lower, upper, _ in placements:
            below[upper].append(lower)
            above[lower].append(upper)
        return {Direction.DOWN: below, Direction.UP: above}
