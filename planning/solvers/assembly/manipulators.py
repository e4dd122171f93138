"""Manipulator modules find the robots that can carry out a process action (section 4.3)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from planning.solvers.assembly.situation import Situation
from planning.solvers.assembly.skills import ProcessAction


class Assignment(NamedTuple):
    robot: str
    grip: str


class ManipulatorModule(Protocol):
    def assignments(self, situation: Situation, action: ProcessAction) -> Iterator[Assignment]: ...


@dataclass(frozen=True)
class FaceTool:
    """A robot that holds a brick by the face away from its joints, and so needs no side room."""

    robot: str

    def assignments(self, situation: Situation, action: ProcessAction) -> Iterator[Assignment]:
        held = [grasp.brick for grasp in situation.grasps if grasp.robot == self.robot]
        if held == ([action.brick] if action.kind == "place" else []):
            yield Assignment(self.robot, "face")
