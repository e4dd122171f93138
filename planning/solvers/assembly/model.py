"""The construction plan."""

from collections.abc import Sequence
from dataclasses import InitVar, dataclass, field
from functools import cached_property
from typing import Any

from pydantic import Field

from planning.solvers.assembly.analyzer import Unbuildable, analyse
from planning.solvers.assembly.brick import Brick
from planning.solvers.assembly.limits import MAX_BRICKS, MAX_COLOR_CHARS, MAX_LDRAW_NAME_CHARS
from planning.solvers.assembly.sequencing.trial import check_buildable
from planning.solvers.assembly.structure import Structure
from planning.solvers.documents import InputError, Strict

VERSION = 1
MAX_NAMED = 5


class ManualPart(Strict):
    """Parts that the cell cannot place, and an operator adds to the built model."""

    id: str = Field(min_length=1, max_length=MAX_LDRAW_NAME_CHARS)
    color: str = Field(min_length=1, max_length=MAX_COLOR_CHARS)
    count: int = Field(ge=1, le=MAX_BRICKS)
    reason: str = Field(max_length=100)


@dataclass(frozen=True)
class Model:
    """Bricks that have been analysed and can be built; any others raise `InputError`.

    `source` and `places` say where the bricks were written, for that error's message.
    """

    bricks: tuple[Brick, ...]
    source: InitVar[str] = ""
    places: InitVar[Sequence[str]] = ()
    manual: tuple[ManualPart, ...] = ()
    structure: Structure = field(init=False, repr=False, compare=False)

    def __post_init__(self, source: str, places: Sequence[str]) -> None:
        try:
            structure = analyse(self.bricks)
            check_buildable(structure)
        except Unbuildable as fault:
            raise explain(fault, self.bricks, source, places) from None
        object.__setattr__(self, "structure", structure)

    def to_data(self) -> dict[str, Any]:
        data = {"version": VERSION, "bricks": [brick.to_data() for brick in self.bricks]}
        return data | {"manual": [one.model_dump() for one in self.manual]} if self.manual else data

    @cached_property
    def brick_of(self) -> dict[int, Brick]:
        """By part number in the structure."""
        return {part: self.bricks[index] for part, index in self.structure.index_of.items()}

    def name(self, parts: Sequence[int]) -> str:
        """Parts of the structure, for a message."""
        bricks = (self.brick_of[part] for part in parts[:MAX_NAMED])
        named = ", ".join(f"the {b.part} at ({b.x}, {b.y}, {b.z})" for b in bricks)
        return named + (f" and {len(parts) - MAX_NAMED:,} more" if parts[MAX_NAMED:] else "")


def explain(
    fault: Unbuildable, bricks: Sequence[Brick], source: str, places: Sequence[str]
) -> InputError:
    def place(index: int) -> str:
        return places[index] if places else f"bricks[{index}]"

    others = ", ".join(
        f"the {bricks[index].part} of {place(index)}" for index in fault.others[:MAX_NAMED]
    )
    if len(fault.others) > MAX_NAMED:
        others += f" and {len(fault.others) - MAX_NAMED:,} more"
    cause = fault.cause.format(others)
    if fault.culprit is None:
        return InputError(cause, source=source)
    cause = f"the {bricks[fault.culprit].part} {cause}"
    return InputError(cause, source=source, place=place(fault.culprit))
