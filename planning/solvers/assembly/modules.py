"""The paper's skill and manipulator modules, for any domain (sections 4.2, 4.3 and 5)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

Situation = TypeVar("Situation")
Action = TypeVar("Action")
Seen = TypeVar("Seen", contravariant=True)
Wanted = TypeVar("Wanted", contravariant=True)


class SkillModule(Protocol[Situation, Action]):
    """Knows a process: what can be done to the product, whichever manipulator does it."""

    def actions(self, situation: Situation) -> Iterator[Action]:
        """The applicable actions, the preferred ones first, worked out only as they are taken."""

    def result(self, situation: Situation, action: Action, manipulator: int) -> Situation: ...


class ManipulatorModule(Protocol[Seen, Wanted]):
    """Knows the cell: which of its numbered manipulators can carry out a process action."""

    def assignments(self, situation: Seen, action: Wanted) -> Iterator[int]: ...


@dataclass(frozen=True)
class Modules(Generic[Situation, Action]):
    skills: Sequence[SkillModule[Situation, Action]]
    manipulators: ManipulatorModule[Situation, Action]

    def transitions(self, situation: Situation) -> Iterator[tuple[Action, Situation]]:
        """Each process action with each manipulator that can do it, and where that leads."""
        for skill in self.skills:
            for action in skill.actions(situation):
                for manipulator in self.manipulators.assignments(situation, action):
                    yield action, skill.result(situation, action, manipulator)
