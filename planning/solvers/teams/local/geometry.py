"""Feasibility checks for discs that drive along straight paths among square obstacles.

The paths of one step must keep apart along their whole length. So the step is safe however the
robots are timed, and also if one of them stays where it is.
"""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

from planning.solvers.teams.site import Square

Point = tuple[float, float]
Path = tuple[int, int]
"""Two indices into the floor, the lower one first. They are equal for a robot that stands."""

_CORNERS = ((-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5))


class Collision(NamedTuple):
    """A fact for checks.lp."""

    name: str  # hits, passes or crosses
    squares: tuple[int, ...]


class Geometry:
    def __init__(
        self, floor: Sequence[Square], obstacles: Collection[Square], radius: float
    ) -> None:
        self._floor, self._obstacles, self._radius = floor, obstacles, radius
        self._hits, self._between = cache(self._hits_obstacle), cache(self._collision_between)

    def all_collisions(self) -> list[Collision]:
        squares = range(len(self._floor))
        paths = list(combinations(squares, 2))
        found = [Collision("hits", path) for path in paths if self._hits(path)]
        clear = [path for path in paths if not self._hits(path)]
        passed = {path: {c for c in squares if self._passes(path, c)} for path in clear}
        found += [Collision("passes", (*path, c)) for path in clear for c in sorted(passed[path])]
        return found + [
            Collision("crosses", (*one, *other))
            for one, other in combinations(clear, 2)
            if passed[one].isdisjoint(other) and passed[other].isdisjoint(one)
            if self._cross(one, other)
        ]

    def collisions(self, paths: Mapping[int, Path]) -> Iterator[tuple[Collision, tuple[int, ...]]]:
        """Those of one step, each with the robots that are in it."""
        for robot, path in paths.items():
            if self._hits(path):
                yield Collision("hits", path), (robot,)
        for one, other in combinations(paths, 2):
            if collision := self._between(paths[one], paths[other]):
                yield collision, (one, other)

    def _hits_obstacle(self, path: Path) -> bool:
        a, b = (self._floor[square] for square in path)
        outlines = ([(x + dx, y + dy) for dx, dy in _CORNERS] for x, y in self._obstacles)
        edges = ((outline[i - 1], outline[i]) for outline in outlines for i in range(4))
        return any(_cross(a, b, c, d) or _distance(c, a, b) < self._radius for c, d in edges)

    def _collision_between(self, one: Path, other: Path) -> Collision | None:
        """Two segments that do not cross are closest at an end of one of them."""
        for path, ends in ((one, other), (other, one)):
            for square in ends:
                if self._passes(path, square):
                    return Collision("passes", (*path, square))
        first, second = sorted([one, other])
        return Collision("crosses", (*first, *second)) if self._cross(one, other) else None

    def _passes(self, path: Path, square: int) -> bool:
        a, b, c = (self._floor[index] for index in (*path, square))
        return square not in path and _distance(c, a, b) < 2 * self._radius

    def _cross(self, one: Path, other: Path) -> bool:
        floor = self._floor
        return _cross(floor[one[0]], floor[one[1]], floor[other[0]], floor[other[1]])


def _cross(a: Point, b: Point, c: Point, d: Point) -> bool:
    return _side(a, b, c) * _side(a, b, d) < 0 and _side(c, d, a) * _side(c, d, b) < 0


def _side(a: Point, b: Point, p: Point) -> float:
    return (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0])


def _distance(p: Point, a: Point, b: Point) -> float:
    """From p to the segment between a and b."""
    dx, dy = b[0] - a[0], b[1] - a[1]
    along = ((p[0] - a[0]) * dx + (p[1] - a[1]) * dy) / (dx * dx + dy * dy or 1)
    along = min(1, max(0, along))
    return math.dist(p, (a[0] + along * dx, a[1] + along * dy))
