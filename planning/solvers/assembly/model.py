"""The construction plan."""

from collections.abc import Sequence
from dataclasses import InitVar, dataclass, field
from typing import Any

from planning.solvers.assembly.analyzer import Unbuildable, analyse
from planning.solvers.assembly.brick import Brick
from planning.solvers.assembly.structure import Structure
from planning.solvers.assembly.trial import check_buildable
from planning.solvers.documents import InputError

VERSION = 1
MAX_NAMED = 5


@dataclass(frozen=True)
class Model:
    """Bricks that have been analysed and can be built; any others raise `InputError`.

    `source` and `places` say where the bricks were written, for that error's message.
    """

    bricks: tuple[Brick, ...]
    source: InitVar[str] = ""
    places: InitVar[Sequence[str]] = ()
    structure: Structure = field(init=False, repr=False, compare=False)

    def __post_init__(self, source: str, places: Sequence[str]) -> None:
        try:
            structure = analyse(self.bricks)
            check_buildable(structure)
        except Unbuildable as fault:
            raise self._explain(fault, source, places) from None
        object.__setattr__(self, "structure", structure)

    def to_data(self) -> dict[str, Any]:
        return {"version": VERSION, "bricks": [brick.to_data() for brick in self.bricks]}

    def _explain(self, fault: Unbuildable, source: str, places: Sequence[str]) -> InputError:
        def place(index: int) -> str:
            return places[index] if places else f"bricks[{index}]"

        others = ", ".join(
            f"the {self.bricks[index].part} of {place(index)}" for index in fault.others[:MAX_NAMED]
        )
        if len(fault.others) > MAX_NAMED:
            others += f" and {len(fault.others) - MAX_NAMED:,} more"
        cause = fault.cause.format(others)
        if fault.culprit is None:
            return InputError(cause, source=source)
        cause = f"the {self.bricks[fault.culprit].part} {cause}"
        return InputError(cause, source=source, place=place(fault.culprit))
