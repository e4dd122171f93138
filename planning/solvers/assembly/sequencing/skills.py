"""Skill modules offer the process actions that apply in a situation (sections 4.2 and 6)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from planning.solvers.assembly import bitset
from planning.solvers.assembly.bitset import BitSet
from planning.solvers.assembly.move import Move
from planning.solvers.assembly.sequencing import deadlock
from planning.solvers.assembly.sequencing.preference import AsListed, BottomUp
from planning.solvers.assembly.sequencing.situation import Grasp, Situation
from planning.solvers.assembly.structure import BASE_PLATE, Direction, Structure

Veto = Callable[[Move, BitSet], bool]
"""Forbids a move, given the parts that are in place."""


class ProcessAction(NamedTuple):
    """What happens to the product, whichever manipulator does it."""

    kind: Literal["pick", "place"]
    brick: int
    direction: Direction | None = None


@dataclass(frozen=True)
class PlaceSkill:
    """Plugs a grasped brick into the product, from above or from below."""

    structure: Structure
    predict_deadlocks: bool
    veto: Veto | None = None

    def bare_base_plate(self) -> Situation:
        commitments = deadlock.Commitments()
        if self.predict_deadlocks:
            commitments = deadlock.initial_commitments(self.structure)
        first_layer = bitset.of(self.structure.joints(BASE_PLATE))
        return Situation(bitset.of([BASE_PLATE]), (), first_layer, commitments)

    def actions(self, situation: Situation) -> Iterator[ProcessAction]:
        for _, brick in situation.grasps:
            if direction := self.way_in(situation, brick):
                yield ProcessAction("place", brick, direction)

    def result(self, situation: Situation, action: ProcessAction, manipulator: int) -> Situation:
        brick, commitments = action.brick, situation.commitments
        placed = situation.placed | 1 << brick
        grasps = tuple(grasp for grasp in situation.grasps if grasp.robot != manipulator)
        frontier = (situation.frontier | bitset.of(self.structure.joints(brick))) & ~placed
        if self.predict_deadlocks:
            commitments = deadlock.commitments_after(self.structure, placed, commitments, brick)
        return Situation(placed, grasps, frontier, commitments)

    def way_in(self, situation: Situation, brick: int) -> Direction | None:
        """The direction in which a brick of the frontier can be plugged in now, if any."""
        direction = self._common_direction(situation, brick)
        if direction is None or deadlock.leads_to_deadlock(
            self.structure, situation.placed, situation.commitments, brick, direction
        ):
            return None
        if self.veto and self.veto(Move((brick,), direction), situation.placed):
            return None
        return direction

    def is_safe(self, situation: Situation, brick: int) -> bool:
        """Whether the brick can go in now without taking a risk for the others."""
        if not self.way_in(situation, brick):
            return False
        return not self.predict_deadlocks or not deadlock.may_strand(
            self.structure, situation.placed, situation.commitments, brick
        )

    def _common_direction(self, situation: Situation, brick: int) -> Direction | None:
        """Executional equivalence: one motion must establish every placement the brick makes."""
        directions = [
            direction
            for direction, touching in self.structure.touching.items()
            if any(bitset.has(situation.placed, other) for other in touching[brick])
        ]
        return directions[0] if len(directions) == 1 else None


class PickupSkill:
    """Takes a brick from the supply, but only one that can be placed: none is ever put back."""

    def __init__(self, place: PlaceSkill, preference: BottomUp | AsListed) -> None:
        self._place, self._preference = place, preference

    def actions(self, situation: Situation) -> Iterator[ProcessAction]:
        if situation.grasps:
            return  # one brick at a time
        for brick in self._preference.candidates(situation):
            if self._place.way_in(situation, brick):
                yield ProcessAction("pick", brick)

    def result(self, situation: Situation, action: ProcessAction, manipulator: int) -> Situation:
        grasps = (*situation.grasps, Grasp(manipulator, action.brick))
        return Situation(situation.placed, grasps, situation.frontier, situation.commitments)
