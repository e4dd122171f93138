"""The lazy search: one brick at a time, straight into the product (section 5)."""

from collections.abc import Iterable, Iterator

from planning.solvers.assembly import bitset
from planning.solvers.assembly.modules import Modules
from planning.solvers.assembly.move import Move
from planning.solvers.assembly.sequencing.manipulators import AnyRobot
from planning.solvers.assembly.sequencing.preference import AsListed, BottomUp
from planning.solvers.assembly.sequencing.situation import Situation
from planning.solvers.assembly.sequencing.skills import (
    PickupSkill,
    PlaceSkill,
    ProcessAction,
    Veto,
)
from planning.solvers.assembly.settings import DEFAULTS, Settings
from planning.solvers.assembly.structure import BASE_PLATE, Structure

STEPS_PER_BRICK = 2


class AssemblyProblem:
    """From a bare base plate to the situation in which every placement is established."""

    def __init__(
        self, structure: Structure, settings: Settings = DEFAULTS, veto: Veto | None = None
    ) -> None:
        place = PlaceSkill(structure, settings.predict_deadlocks, veto)
        preference = BottomUp(place.is_safe) if settings.bottom_up else AsListed(structure)
        self._modules: Modules[Situation, ProcessAction]
        self._modules = Modules((place, PickupSkill(place, preference)), AnyRobot())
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

    def successors(self, situation: Situation) -> Iterator[tuple[ProcessAction, int, Situation]]:
        return ((action, 1, result) for action, result in self._modules.transitions(situation))

    def moves(self, path: Iterable[ProcessAction]) -> list[Move]:
        return [Move((brick,), direction) for _, brick, direction in path if direction]
