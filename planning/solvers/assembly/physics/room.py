"""Room for the gripper, and a free way in.

The tool is a box on the face that it holds, with a finger one stud wide down each of two opposite
sides if it has fingers. It comes straight along the plugging direction, or along x or y with the
brick lifted clear of the studs.
"""

from collections.abc import Iterable, Iterator
from functools import reduce
from math import inf
from operator import or_
from typing import NamedTuple

from planning.solvers.assembly import bitset
from planning.solvers.assembly.bitset import BitSet
from planning.solvers.assembly.model import Model
from planning.solvers.assembly.move import Move, replay
from planning.solvers.assembly.physics.space import Box, Space
from planning.solvers.assembly.settings import Settings
from planning.solvers.assembly.structure import BASE_PLATE, Direction

STUD_HEIGHT = 1  # plates, rounded up


class Approach(NamedTuple):
    grip: str  # "face", or the axis along which the fingers close
    free: bool
    from_above: bool = False  # nothing but the space over the brick is crossed


class Room:
    def __init__(self, model: Model, settings: Settings) -> None:
        self.space = Space(model.brick_of)
        self._settings = settings

    def approach(self, move: Move, present: BitSet) -> Approach:
        """A free approach or, failing that, a grip that at least fits where the brick ends up."""
        for approach, obstacles in self._options(move, present):
            if not obstacles:
                return approach
        grips = self._grips(self.space.boxes[self.held_part(move)])
        fitting = (grip for grip, fingers in grips if not self._met(fingers, present))
        return Approach(next(fitting, "face"), free=False)

    def approaches(self, moves: Iterable[Move]) -> list[Approach]:
        return [self.approach(move, present) for move, present in replay(moves)]

    def obstacles(self, move: Move, present: BitSet) -> set[int] | None:
        """None if there is room. Otherwise some bricks, of which one at least has to go first."""
        found = set()
        for _, obstacles in self._options(move, present):
            if not obstacles:
                return None
            found.add(next(bitset.ascending(obstacles)))
        return found

    def held_part(self, move: Move) -> int:
        """The outermost brick on the side that the tool comes from."""
        if move.direction is Direction.UP:
            return min(move.parts)
        return max(move.parts, key=lambda part: self.space.boxes[part][2][1])

    def _options(self, move: Move, present: BitSet) -> Iterator[tuple[Approach, BitSet]]:
        """Each grip with each way in, and the bricks that it would run into."""
        down = move.direction is Direction.DOWN
        outward, on_plate = 1 if down else -1, move.site == BASE_PLATE
        held = self.held_part(move)
        box, height = self.space.boxes[held], self._settings.tool_height
        if on_plate and not down and box[2][0] < height + STUD_HEIGHT:
            return
        carried = [self.space.boxes[part] for part in move.parts if part != held]
        for grip, fingers in self._grips(box):
            body = carried + [_stretch(one, 2, outward * height) for one in (box, *fingers)]
            if down or not on_plate:
                swept = [_stretch(one, 2, outward * inf) for one in body]
                yield Approach(grip, True, down), self._met(swept, present)
            lifted = [_raise(one, outward * STUD_HEIGHT) for one in body]
            at_rest = self._met(body, present)
            for axis, far in ((0, inf), (0, -inf), (1, inf), (1, -inf)):
                swept = [_stretch(one, axis, far) for one in lifted]
                yield Approach(grip, True), at_rest | self._met(swept, present)

    def _grips(self, box: Box) -> Iterator[tuple[str, list[Box]]]:
        if self._settings.gripper == "face":
            yield "face", []
            return
        (x0, x1), (y0, y1), z = box
        for y in range(int(y0), int(y1)):
            yield "x", [((x, x + 1), (y, y + 1), z) for x in (x0 - 1, x1)]
        for x in range(int(x0), int(x1)):
            yield "y", [((x, x + 1), (y, y + 1), z) for y in (y0 - 1, y1)]

    def _met(self, boxes: list[Box], present: BitSet) -> BitSet:
        return reduce(or_, (self.space.within(box, present) for box in boxes), 0)


def _stretch(box: Box, axis: int, by: float) -> Box:
    spans, (low, high) = list(box), box[axis]
    spans[axis] = (low, high + by) if by > 0 else (low + by, high)
    return spans[0], spans[1], spans[2]


def _raise(box: Box, by: int) -> Box:
    x, y, (low, high) = box
    return x, y, (low + by, high + by)
