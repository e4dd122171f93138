"""The shapes that the cell can place, and their stock names.

Sizes are in System studs and plates throughout, so a DUPLO 2 x 2 brick measures 4 x 4 x 6.
"""

from dataclasses import dataclass

BRICK_HEIGHT = 3
DUPLO_PITCH = 2


@dataclass(frozen=True, slots=True)
class Part:
    """A box of `depth` rows, each `width` studs long. A slope's full-height row is row 0."""

    name: str
    width: int
    depth: int
    height: int
    stud_rows: int  # how many rows, from row 0, have studs on top
    socket_rows: int  # and how many take studs from beneath
    sloped: bool = False
    pitch: int = 1


def box(side: int, other_side: int, height: int) -> Part:
    """A brick, a plate or, at any other height, a block."""
    depth, width = sorted((side, other_side))
    layers, extra_plates = divmod(height, BRICK_HEIGHT)
    if height == 1:
        name = f"plate-{depth}x{width}"
    elif extra_plates:
        name = f"block-{depth}x{width}-h{height}"
    else:
        name = f"brick-{depth}x{width}" + (f"x{layers}" if layers > 1 else "")
    return Part(name, width, depth, height, stud_rows=depth, socket_rows=depth)


def tile(side: int, other_side: int) -> Part:
    depth, width = sorted((side, other_side))
    return Part(f"tile-{depth}x{width}", width, depth, 1, stud_rows=0, socket_rows=depth)


def _slope(angle: int, depth: int, width: int) -> Part:
    name = f"slope-{angle}-{depth}x{width}"
    return Part(name, width, depth, BRICK_HEIGHT, stud_rows=1, socket_rows=depth, sloped=True)


def _inverted_slope(angle: int, depth: int, width: int) -> Part:
    name = f"inverted-slope-{angle}-{depth}x{width}"
    return Part(name, width, depth, BRICK_HEIGHT, stud_rows=depth, socket_rows=1, sloped=True)


def _low_slope(width: int) -> Part:
    return Part(f"slope-31-1x{width}", width, 1, 2, stud_rows=0, socket_rows=1, sloped=True)


def _duplo(name: str, depth: int, width: int, height: int) -> Part:
    depth, width = depth * DUPLO_PITCH, width * DUPLO_PITCH
    return Part(f"duplo-{name}", width, depth, height, depth, depth, pitch=DUPLO_PITCH)


# The parts whose name does not follow from their size.
NAMED = {
    part.name: part
    for part in (
        *(_slope(45, 2, width) for width in (1, 2, 3, 4)),
        *(_slope(33, 3, width) for width in (1, 2, 4)),
        *(_inverted_slope(45, 2, width) for width in (1, 2)),
        *(_low_slope(width) for width in (1, 2)),
        *(_duplo(f"brick-2x{width}", 2, width, 6) for width in (2, 3, 4, 6, 8, 10)),
        *(_duplo(f"brick-{d}x{w}x2", d, w, 12) for d, w in ((1, 2), (2, 2), (2, 4))),
        *(_duplo(f"plate-{d}x{w}", d, w, 3) for d, w in ((2, 4), (2, 6), (2, 8), (4, 4))),
    )
}


def find(name: str, dx: int, dy: int, dz: int) -> Part | None:
    """The part of that name and size, turned either way. No name means a plain box."""
    part = NAMED.get(name) or (tile(dx, dy) if name.startswith("tile-") else box(dx, dy, dz))
    fits = {part.width, part.depth} == {dx, dy} and part.height == dz
    return part if fits and name in ("", part.name) else None
