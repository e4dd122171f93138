"""What a component says. Unknown keys are ignored, so that a later one may say more."""

from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from devices.ports import DeviceState, Phase, Report
from planning.solvers import documents
from planning.solvers.rmdp.layout import Name
from planning.solvers.rmdp.lifted import DONE

VERSION = 1

Text = Annotated[str, Field(max_length=100, pattern=r"^[^\x00-\x1f]*$")]
Word = Annotated[Text, Field(max_length=50)]
Names = Annotated[tuple[Name, ...], Field(max_length=100)]


class Message(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    version: Literal[1]


class Description(Message):
    """FuncGet. It is retained, and the last will replaces it with one that is not `online`."""

    online: bool
    kind: Word = ""
    label: Text = ""
    station: Word = ""
    speed: float = Field(default=0, ge=0)
    offers: Annotated[tuple[Text, ...], Field(max_length=100)] = ()
    functions: Annotated[tuple[Text, ...], Field(max_length=100)] = ()
    in_ports: Names = ()
    out_ports: Names = ()
    node: Text | None = None
    not_ready: Annotated[str, Field(max_length=500, pattern=r"^[^\x00]*$")] = ""


class Status(Message):
    """ExeStatusGet."""

    key: str
    phase: Phase | Literal["refused"]
    outcome: str = DONE
    detail: str = ""
    progress: float | None = Field(default=None, ge=0, le=1)
    observations: dict[str, Any] = {}

    def report(self) -> Report:
        if self.phase == "refused":
            return Report.refusal(self.detail)
        outcome = self.outcome if self.phase == Phase.ENDED else ""
        return Report(Phase(self.phase), outcome, self.detail, self.observations, self.progress)


class Sample(Message):
    value: Any


@dataclass(frozen=True)
class Roll(DeviceState):
    """The state of a broker: who is on it."""

    online: dict[str, Description] = field(default_factory=dict)


M = TypeVar("M", bound=Message)


def read(schema: type[M], payload: bytes) -> M:
    return documents.validate(schema, documents.parse_json(payload.decode(), ""))
