"""Joins the skill and manipulator modules into a search problem over situations (section 5)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from planning.solvers.assembly import bitset
from planning.solvers.assembly.manipulators import Assignment, FaceTool, ManipulatorModule
from planning.solvers.assembly.situation import Situation
from planning.solvers.assembly.skills import PickupSkill, PlaceSkill, ProcessAction, SkillModule
from planning.solvers.assembly.structure import BASE_PLATE, Direction, Structure

ROBOT = "robot-1"
STEPS_PER_BRICK = 2


@dataclass(frozen=True, slots=True)
class Step:
    """A process action with its robot. `bricks` are indices into the model's bricks."""

    action: Literal["pick", "place"]
    robot: str
    bricks: tuple[int, ...]
    direction: Direction | None = None
    grip: str | None = None

    def to_data(self) -> dict[str, Any]:
        data = {"action": self.action, "robot": self.robot, "bricks": list(self.bricks)}
        if self.direction is None:
            return data
        return data | {"direction": self.direction.value, "grip": self.grip}


class AssemblyProblem:
    """From a bare base plate to the situation in which every placement is established."""

    def __init__(self, structure: Structure, *, predict_deadlocks: bool = True) -> None:
        place = PlaceSkill(structure, predict_deadlocks)
        self._structure = structure
        self._skills: tuple[SkillModule, ...] = (place, PickupSkill(place))
        self._manipulators: ManipulatorModule = FaceTool(ROBOT)
        self.initial = place.bare_base_plate()
        self.goal = Situation(placed=bitset.of((BASE_PLATE, *structure.bricks)))

    def is_goal(self, situation: Situation) -> bool:
        return situation == self.goal

    def estimate(self, situation: Situation) -> int:
        """The picks and places still to do: consistent, and exact short of a deadlock.

        The paper counts differing attributes instead. A pick leaves that count unchanged, which
        makes A* try the other picks before it goes on.
        """
        missing = (self.goal.placed ^ situation.placed).bit_count()
        return STEPS_PER_BRICK * missing - len(situation.grasps)

    def successors(self, situation: Situation) -> Iterator[tuple[Step, int, Situation]]:
        for skill in self._skills:
            for action in skill.actions(situation):
                for assignment in self._manipulators.assignments(situation, action):
                    result = skill.result(situation, action, assignment.robot)
                    yield self._step(action, assignment), 1, result

    def _step(self, action: ProcessAction, assignment: Assignment) -> Step:
        bricks = (self._structure.index_of[action.brick],)
        grip = assignment.grip if action.kind == "place" else None
        return Step(action.kind, assignment.robot, bricks, action.direction, grip)
