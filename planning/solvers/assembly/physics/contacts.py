"""Where bricks bear on each other, and what they weigh.

The constants are those of Liu, Deng, Wang and Liu, "StableLego: Stability Analysis of Block
Stacking Assembly" (RA-L 2024). Forces are in grams' weight, and lengths in studs.
"""

from typing import NamedTuple

from planning.solvers.assembly.brick import Brick
from planning.solvers.assembly.parts import BRICK_HEIGHT

Point = tuple[float, float]

GRIP = 100  # the pull that friction holds at one contact point
PLATE_HEIGHT = 9.6 / BRICK_HEIGHT / 7.8

# From a stud's centre. A part one stud wide grips it at four points, and a wider one at three.
_FOUR_POINTS = ((0, -0.25), (-0.25, 0), (0, 0.25), (0.25, 0))
_THREE_POINTS = ((0.125, -0.125), (-0.25, 0), (0.125, 0.125))

_GRAMS = {
    "brick-1x1": 0.43,
    "brick-1x2": 0.81,
    "brick-1x4": 1.57,
    "brick-1x6": 2.28,
    "brick-1x8": 3.03,
    "brick-2x2": 1.15,
    "brick-2x4": 2.16,
    "brick-2x6": 3.23,
}
# Any other part is a lid and four walls, with the two weights that the 1 x 4 and the 2 x 4 imply.
_LID_GRAMS, _WALL_GRAMS = 0.08625, 0.1225


class Contact(NamedTuple):
    """A rectangle of studs that grip or, if `joined` is false, of faces that only press."""

    xs: range
    ys: range
    pattern: tuple[Point, ...]
    joined: bool

    @property
    def studs(self) -> int:
        return len(self.xs) * len(self.ys)

    @property
    def centre(self) -> Point:
        return (self.xs.start + self.xs.stop) / 2, (self.ys.start + self.ys.stop) / 2

    def points(self) -> list[Point]:
        return [
            (x + 0.5 + u, y + 0.5 + v) for x in self.xs for y in self.ys for u, v in self.pattern
        ]

    def outline(self) -> set[Point]:
        """Enough of the points to span their convex hull."""
        return {
            (x + 0.5 + u, y + 0.5 + v)
            for x, right in ((self.xs[0], -1), (self.xs[-1], 1))
            for y, back in ((self.ys[0], -1), (self.ys[-1], 1))
            for u, v in self.pattern
            if u * right > 0 or v * back > 0
        }


def contact(lower: Brick | None, upper: Brick) -> Contact | None:
    """Between two parts that touch, where None is the base plate. A sloping face bears nothing."""
    pattern = _FOUR_POINTS if upper.shape.depth == 1 else _THREE_POINTS
    xs, ys = upper.sockets
    if lower is None:
        return Contact(xs, ys, pattern, joined=True)
    joined = lower.shape.stud_rows > 0
    if lower.shape.sloped and not joined:
        return None
    lower_xs, lower_ys = lower.studs if joined else lower.sockets
    xs, ys = _shared(xs, lower_xs), _shared(ys, lower_ys)
    return Contact(xs, ys, pattern, joined) if xs and ys else None


def grams(brick: Brick) -> float:
    walls = 2 * (brick.dx + brick.dy) * brick.dz / BRICK_HEIGHT
    shell = _LID_GRAMS * brick.dx * brick.dy + _WALL_GRAMS * walls
    return brick.grams or _GRAMS.get(brick.part, shell)


def _shared(one: range, other: range) -> range:
    return range(max(one.start, other.start), min(one.stop, other.stop))
