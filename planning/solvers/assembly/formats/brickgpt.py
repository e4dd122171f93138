"""Reads BrickGPT text (Pun et al., 2025): a line `2x4 (x,y,layer)` for each brick."""

import re

from planning.solvers.assembly.formats.layers import LayerBrick, stack
from planning.solvers.assembly.limits import MAX_BRICKS
from planning.solvers.assembly.model import Model
from planning.solvers.documents import InputError

_NUMBER = r"\s*(-?\d{1,9})\s*"
_LINE = re.compile(rf"{_NUMBER}[xX\u00d7]{_NUMBER}\({_NUMBER},{_NUMBER},{_NUMBER}\)")


def parse(text: str, source: str) -> Model:
    entries: list[LayerBrick] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line.startswith("```"):  # a chat window fences what it prints
            continue
        place = f"line {number}"
        if len(entries) == MAX_BRICKS:
            raise InputError(f"has more than {MAX_BRICKS:,} bricks", source=source, place=place)
        if not (match := _LINE.fullmatch(line)):
            cause = f"should be a brick such as '2x4 (0,0,0)', not {line[:40]!r}"
            raise InputError(cause, source=source, place=place)
        dx, dy, x, y, layer = map(int, match.groups())
        entries.append(LayerBrick(place, x, y, layer, dx, dy))
    return stack(entries, source)
