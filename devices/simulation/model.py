"""The simulator's own model of a device. The planners never see it."""

from typing import Any, Literal

from pydantic import Field, RootModel

from planning.solvers import documents
from planning.solvers.documents import Strict
from planning.solvers.rmdp.lifted import Value


class Function(Strict):
    does: Literal["drive", "take", "put", "make", "treat", "join", "pick_brick", "place_brick"]
    seconds: float = Field(gt=0)
    failure: float = Field(default=0, ge=0, le=1)
    sets: dict[str, Value] = {}  # attributes that make and treat give; $name is an argument


class _Model(RootModel[dict[str, Function]]):
    pass


def read_model(settings: Any) -> dict[str, Function]:
    """A device's functions by name. Raises `InputError`."""
    return documents.validate(_Model, settings).root
