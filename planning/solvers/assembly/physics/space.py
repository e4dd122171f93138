"""Finds the bricks in a box of any size with six look-ups."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import accumulate
from operator import or_

from planning.solvers.assembly.bitset import BitSet
from planning.solvers.assembly.brick import Brick

Span = tuple[float, float]  # either end may be infinite
Box = tuple[Span, Span, Span]


def box_of(brick: Brick) -> Box:
    x, y, z = brick.x, brick.y, brick.z
    return (x, x + brick.dx), (y, y + brick.dy), (z, z + brick.dz)


class _Below:
    """The parts whose value is less than a bound, kept ready for every bound."""

    def __init__(self, values: Iterable[tuple[int, float]]) -> None:
        parts: dict[float, BitSet] = defaultdict(int)
        for part, value in values:
            parts[value] |= 1 << part
        self._values = sorted(parts)
        self._parts = [0, *accumulate(map(parts.pop, self._values), or_)]

    def __call__(self, bound: float) -> BitSet:
        return self._parts[bisect_left(self._values, bound)]


class Space:
    def __init__(self, bricks: Mapping[int, Brick]) -> None:
        self.boxes = {part: box_of(brick) for part, brick in bricks.items()}
        self._axes = [
            (
                _Below((part, box[axis][0]) for part, box in self.boxes.items()),
                _Below((part, -box[axis][1]) for part, box in self.boxes.items()),
            )
            for axis in range(3)
        ]

    def within(self, box: Box, among: BitSet) -> BitSet:
        """Those of the parts that share some volume with the box."""
        for (low, high), (starting, ending) in zip(box, self._axes, strict=True):
            among &= starting(high) & ending(-low)
        return among
