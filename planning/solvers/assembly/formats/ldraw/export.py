"""Writes a plan as an LDraw model with a STEP line after each placement."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Protocol

from planning.solvers.assembly import colors
from planning.solvers.assembly.brick import Brick
from planning.solvers.assembly.formats.ldraw.library import PIECES, PLATE_LDU, STUD_LDU
from planning.solvers.assembly.formats.ldraw.transform import Transform, Vector
from planning.solvers.assembly.model import ManualPart
from planning.solvers.assembly.plan import Step

_IDS = {piece.part.name: name for name, piece in reversed(PIECES.items())}
# A part's own -z, toward which a slope falls, ends up facing this way.
_TURNS = {
    "-y": Transform(),
    "+y": Transform(x_axis=(-1, 0, 0), z_axis=(0, 0, -1)),
    "-x": Transform(x_axis=(0, 0, -1), z_axis=(1, 0, 0)),
    "+x": Transform(x_axis=(0, 0, 1), z_axis=(-1, 0, 0)),
}


class Parts(Protocol):
    """A `Model`, or the parts of one that was analysed earlier."""

    @property
    def bricks(self) -> Sequence[Brick]: ...

    @property
    def manual(self) -> Sequence[ManualPart]: ...


def to_ldraw(model: Parts, steps: Iterable[Step], title: str = "Assembly sequence") -> str:
    """A sub-assembly appears in the step that plugs it in. Manual parts are listed at the end."""
    return "".join(f"{line}\r\n" for line in _lines(model, steps, title))


def _lines(model: Parts, steps: Iterable[Step], title: str) -> Iterator[str]:
    yield f"0 // {_one_line(title)}"
    for step in steps:
        if step.action == "place" and step.site is None:
            yield from (_reference(model.bricks[index]) for index in step.bricks)
            yield "0 STEP"
    for part in model.manual:
        yield _one_line(f"0 // By hand: {part.count} x {part.color} {part.id}")


def _reference(brick: Brick) -> str:
    x, y = brick.centre
    centre = x * STUD_LDU, -(brick.z + brick.dz / 2) * PLATE_LDU, y * STUD_LDU
    name, transform = _known_part(brick, centre) if brick.part in _IDS else _box(brick, centre)
    rows = (value for row in zip(*transform.axes, strict=True) for value in row)
    numbers = " ".join(f"{value + 0:.10g}" for value in (*transform.origin, *rows))
    return f"1 {colors.ldraw_code(brick.color)} {numbers} {name}.dat"


def _known_part(brick: Brick, centre: Vector) -> tuple[str, Transform]:
    name = _IDS[brick.part]
    turn = _TURNS[brick.facing or ("-y" if brick.dx == brick.shape.width else "-x")]
    one, other = map(turn.turn, PIECES[name].corners)
    x, y, z = (centre[axis] - (one[axis] + other[axis]) / 2 for axis in range(3))
    return name, turn._replace(origin=(x, y, z))


def _box(brick: Brick, centre: Vector) -> tuple[str, Transform]:
    """A size without a known id is drawn with the library's cube, which runs from -1 to 1."""
    x, y, z = brick.dx * STUD_LDU / 2, brick.dz * PLATE_LDU / 2, brick.dy * STUD_LDU / 2
    return "box", Transform(centre, (x, 0, 0), (0, y, 0), (0, 0, z))


def _one_line(text: str) -> str:
    return " ".join(text.split())
