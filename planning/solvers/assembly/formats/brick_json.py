"""Reads brick JSON, which is taken as written: nothing is moved, turned or renamed."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, field_validator

from planning.solvers import documents
from planning.solvers.assembly import colors
from planning.solvers.assembly.brick import Brick
from planning.solvers.assembly.limits import MAX_BRICKS
from planning.solvers.assembly.model import VERSION, ManualPart, Model
from planning.solvers.documents import InputError, Misplaced, Strict


def _refuse_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("should be a valid integer")
    return value


Whole = Annotated[int, BeforeValidator(_refuse_truth_value)]


class _Entry(Strict):
    x: Whole
    y: Whole
    z: Whole
    dx: Whole
    dy: Whole
    dz: Whole
    color: str = colors.DEFAULT
    part: str = ""
    facing: str | None = None
    grams: float | None = None


class _Document(BaseModel):
    """Other keys are let through, so that a planner's printed result can be read as a model."""

    version: Whole = VERSION
    bricks: tuple[_Entry, ...]
    manual: tuple[ManualPart, ...] = ()

    @field_validator("version")
    @classmethod
    def _is_known(cls, version: int) -> int:
        if version != VERSION:
            raise ValueError(f"should be {VERSION}, the only version that this release reads")
        return version

    @field_validator("bricks", mode="before")
    @classmethod
    def _are_few_enough(cls, bricks: Any) -> Any:
        if isinstance(bricks, list | tuple) and len(bricks) > MAX_BRICKS:
            raise ValueError(f"has more than {MAX_BRICKS:,} bricks")
        return bricks


def from_data(document: Any, source: str = "") -> Model:
    valid = documents.validate(_Document, document, source)
    bricks = tuple(_brick(entry, index, source) for index, entry in enumerate(valid.bricks))
    return Model(bricks, source, manual=valid.manual)


def _brick(entry: _Entry, index: int, source: str) -> Brick:
    try:
        return Brick(**vars(entry))
    except Misplaced as fault:
        place = f"bricks[{index}].{fault.location[0]}"
        raise InputError(str(fault), source=source, place=place) from None
