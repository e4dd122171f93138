"""The LDraw part ids that the cell knows, and where each part's origin lies.

Ids and dimensions are those of the LDraw parts library (LDraw.org contributors, CC BY).
"""

import re
from typing import NamedTuple

from planning.solvers.assembly import parts
from planning.solvers.assembly.formats.ldraw.transform import Vector
from planning.solvers.assembly.parts import BRICK_HEIGHT, Part

STUD_LDU = 20
PLATE_LDU = 8

# fmt: off
# Level parts: depth, then width, then the ids of that size, separated by spaces.
_BRICKS = {
    1: {1: "3005", 2: "3004 3065", 3: "3622", 4: "3010", 6: "3009", 8: "3008", 10: "6111",
        12: "6112", 16: "2465"},
    2: {2: "3003 6223", 3: "3002", 4: "3001", 6: "2456 44237", 8: "3007", 10: "3006"},
    4: {6: "2356", 10: "6212"},
}
_PLATES = {
    1: {1: "3024", 2: "3023 3023b", 3: "3623", 4: "3710", 5: "78329", 6: "3666", 8: "3460",
        10: "4477", 12: "60479"},
    2: {2: "3022", 3: "3021", 4: "3020", 6: "3795", 8: "3034", 10: "3832", 12: "2445", 16: "4282"},
    3: {3: "11212"},
    4: {4: "3031", 6: "3032", 8: "3035", 10: "3030", 12: "3029"},
    6: {6: "3958", 8: "3036", 10: "3033", 12: "3028"},
    8: {8: "41539 42534"},
}
_TILES = {
    1: {1: "3070b 3070", 2: "3069b 3069", 3: "63864", 4: "2431", 6: "6636", 8: "4162"},
    2: {2: "3068b 3068", 3: "26603", 4: "87079"},
}
_NAMED = {
    "slope-45-2x1": "3040 3040b", "slope-45-2x2": "3039", "slope-45-2x3": "3038",
    "slope-45-2x4": "3037", "slope-33-3x1": "4286", "slope-33-3x2": "3298", "slope-33-3x4": "3297",
    "slope-31-1x1": "54200", "slope-31-1x2": "85984",
    "inverted-slope-45-2x1": "3665 3665a", "inverted-slope-45-2x2": "3660 3660a",
    "duplo-brick-2x2": "3437", "duplo-brick-2x3": "87084", "duplo-brick-2x4": "3011",
    "duplo-brick-2x6": "2300", "duplo-brick-2x8": "4199", "duplo-brick-2x10": "2291",
    "duplo-brick-1x2x2": "76371", "duplo-brick-2x2x2": "31110", "duplo-brick-2x4x2": "31111",
    "duplo-plate-2x4": "40666", "duplo-plate-2x6": "98233", "duplo-plate-2x8": "44524",
    "duplo-plate-4x4": "14721",
}
# fmt: on
_BASEPLATE_SIDES = {"3867": 16, "3811": 32, "4186": 48}
_SET_NUMBER = re.compile(r"^\d+(-\d+)? - ")
_ORIGIN_AT_BOTTOM = ("54200", "85984")


class Piece(NamedTuple):
    """A part with two opposite corners of its body, in its own coordinates (LDU)."""

    part: Part
    corners: tuple[Vector, Vector]
    is_baseplate: bool = False


def part_id(file_name: str) -> str:
    """Models of official sets embed their own copy of a part as "SET - ID.dat"."""
    name = file_name.removeprefix("parts/").removesuffix(".dat")
    bare = _SET_NUMBER.sub("", name)
    return bare if bare in PIECES else name


def _piece(part: Part, *, top: int = 0, is_baseplate: bool = False) -> Piece:
    """The width runs along x. A slope starts from its full-height row and runs toward -z."""
    half_width, depth = part.width * STUD_LDU / 2, part.depth * STUD_LDU
    back = STUD_LDU / 2 if part.sloped else depth / 2
    bottom = top + part.height * PLATE_LDU
    return Piece(part, ((-half_width, top, back - depth), (half_width, bottom, back)), is_baseplate)


def _sizes(table: dict[int, dict[int, str]]) -> list[tuple[int, int, str]]:
    return [(depth, width, ids) for depth, row in table.items() for width, ids in row.items()]


def _pieces() -> dict[str, Piece]:
    shapes = {
        **{ids: parts.box(depth, width, BRICK_HEIGHT) for depth, width, ids in _sizes(_BRICKS)},
        **{ids: parts.box(depth, width, 1) for depth, width, ids in _sizes(_PLATES)},
        **{ids: parts.tile(depth, width) for depth, width, ids in _sizes(_TILES)},
        **{ids: parts.NAMED[name] for name, ids in _NAMED.items()},
        "3245c": parts.box(1, 2, 2 * BRICK_HEIGHT),
        "14716": parts.box(1, 1, 3 * BRICK_HEIGHT),
    }
    pieces = {
        alias: _piece(part, top=-part.height * PLATE_LDU if alias in _ORIGIN_AT_BOTTOM else 0)
        for ids, part in shapes.items()
        for alias in ids.split()
    }
    # Only its top face matters, so a baseplate is taken as having no height.
    for alias, side in _BASEPLATE_SIDES.items():
        pieces[alias] = _piece(parts.box(side, side, 0), is_baseplate=True)
    return pieces


PIECES = _pieces()
