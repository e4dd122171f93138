"""Reads LDraw models (File Format 1.0.2, with the MPD extension)."""

from planning.solvers.assembly.ldraw.flatten import flatten
from planning.solvers.assembly.ldraw.grid import snap
from planning.solvers.assembly.ldraw.syntax import Document
from planning.solvers.assembly.model import Model
from planning.solvers.documents import InputError


def parse(text: str, source: str) -> Model:
    try:
        bricks, places = snap(flatten(Document(text, source)))
    except InputError as error:
        raise InputError(error.cause, source=source, place=error.place) from None
    return Model(bricks, source, places)
