"""The search as the paper configures it (sections 5 and 6), to compare the lazy one with.

Any free brick may be picked and plugged onto any other, robots are part of the situation, and the
estimate counts attributes. Every step weighs 1, so the estimate is too high and the search greedy:
a plan is valid, but with `multi_grasp` it need not be the shortest.
"""

import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from planning.solvers.assembly import bitset
from planning.solvers.assembly.bitset import BitSet
from planning.solvers.assembly.model import Model
from planning.solvers.assembly.modules import Modules
from planning.solvers.assembly.move import Move
from planning.solvers.assembly.settings import Settings
from planning.solvers.assembly.structure import BASE_PLATE, Direction, Structure


class Groups(NamedTuple):
    """A situation. Every part is in one group, within which all placements are established."""

    lying: frozenset[BitSet]  # the product, sub-assemblies and single bricks
    held: tuple[BitSet, ...]  # by each robot; 0 for an empty gripper


class GroupAction(NamedTuple):
    group: BitSet
    onto: BitSet = 0  # 0 for a pick
    direction: Direction = Direction.DOWN


@dataclass(frozen=True)
class PickupGroup:
    multi_grasp: bool

    def actions(self, situation: Groups) -> Iterator[GroupAction]:
        for group in sorted(situation.lying):
            if not _is_product(group) and (self.multi_grasp or group.bit_count() == 1):
                yield GroupAction(group)

    def result(self, situation: Groups, action: GroupAction, manipulator: int) -> Groups:
        held = list(situation.held)
        held[manipulator] = action.group
        return Groups(situation.lying - {action.group}, tuple(held))


@dataclass(frozen=True)
class PlaceGroup:
    structure: Structure
    predict_deadlocks: bool

    def actions(self, situation: Groups) -> Iterator[GroupAction]:
        for group in filter(None, situation.held):
            met = {way: _around(group, self.structure.touching[way]) for way in Direction}
            for way in Direction:
                holders = _around(group, self.structure.joined[way])
                for onto in sorted(situation.lying):
                    # Executional equivalence: all the new placements are made in one direction.
                    if onto & holders and not onto & met[way.opposite]:
                        action = GroupAction(group, onto, way)
                        if not (self.predict_deadlocks and self._deadlocks(situation, action)):
                            yield action

    def result(self, situation: Groups, action: GroupAction, manipulator: int) -> Groups:
        held = tuple(0 if group == action.group else group for group in situation.held)
        return Groups(situation.lying - {action.onto} | {action.onto | action.group}, held)

    def _deadlocks(self, situation: Groups, action: GroupAction) -> bool:
        """Look ahead: groups that lie on each other in a ring can never all be joined."""
        groups = (*situation.lying, *situation.held, action.group | action.onto)
        group_of = {part: group for group in groups for part in bitset.ascending(group)}
        graph: TopologicalSorter[BitSet] = TopologicalSorter()
        for part, lower in enumerate(self.structure.touching[Direction.DOWN]):
            graph.add(group_of[part], *{group_of[other] for other in lower} - {group_of[part]})
        try:
            graph.prepare()
        except CycleError:
            return True
        return False


@dataclass(frozen=True)
class EachRobot:
    model: Model
    settings: Settings

    def assignments(self, situation: Groups, action: GroupAction) -> Iterator[int]:
        bricks = (self.model.brick_of[part] for part in bitset.ascending(action.group))
        for robot in self.settings.robots_reaching(*bricks):
            if situation.held[robot] == (action.group if action.onto else 0):
                yield robot


class PublishedProblem:
    def __init__(self, model: Model, settings: Settings) -> None:
        structure = model.structure
        place = PlaceGroup(structure, settings.predict_deadlocks)
        self._modules: Modules[Groups, GroupAction]
        self._modules = Modules(
            (place, PickupGroup(settings.multi_grasp)), EachRobot(model, settings)
        )
        self._bottom_up = settings.bottom_up
        self._random = random.Random(settings.seed)
        self._beneath = [bitset.of(lower) for lower in structure.touching[Direction.DOWN]]
        self._placements = sum(lower.bit_count() for lower in self._beneath)
        parts = frozenset(1 << part for part in (BASE_PLATE, *structure.bricks))
        self.initial = Groups(parts, (0,) * settings.robots)

    def is_goal(self, situation: Groups) -> bool:
        return len(situation.lying) == 1 and not any(situation.held)

    def estimate(self, situation: Groups) -> int:
        """The attributes to establish, plus those to remove: a grasp, or a place in the supply.

        The bottom-up preference gives credit only for what is joined to the base plate.
        """
        groups = [*situation.lying, *filter(None, situation.held)]
        counted = [group for group in groups if _is_product(group) or not self._bottom_up]
        parts = [(part, group) for group in counted for part in bitset.ascending(group)]
        established = sum((self._beneath[part] & group).bit_count() for part, group in parts)
        loose = len(self._beneath) - len(parts) + len(counted) - 1
        return self._placements - established + loose

    def successors(self, situation: Groups) -> Iterator[tuple[GroupAction, int, Groups]]:
        edges = [(action, 1, result) for action, result in self._modules.transitions(situation)]
        self._random.shuffle(edges)
        return iter(sorted(edges, key=lambda edge: self.estimate(edge[2])))

    def moves(self, path: Iterable[GroupAction]) -> list[Move]:
        moves, sites = [], {1 << BASE_PLATE: BASE_PLATE}
        for group, onto, direction in path:
            if onto and onto not in sites:  # a brick of the supply starts a sub-assembly
                [sites[onto]] = bitset.ascending(onto)
                moves.append(Move((sites[onto],), Direction.DOWN, sites[onto]))
            if onto:
                sites[onto | group] = sites[onto]
                moves.append(Move(tuple(bitset.ascending(group)), direction, sites[onto]))
        return moves


def _is_product(group: BitSet) -> bool:
    return bitset.has(group, BASE_PLATE)


def _around(group: BitSet, neighbours: list[list[int]]) -> BitSet:
    return bitset.of(other for part in bitset.ascending(group) for other in neighbours[part])
