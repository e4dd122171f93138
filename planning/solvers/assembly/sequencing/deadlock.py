"""Deadlock prediction, by following what each brick commits the others to.

A brick with a part in place beneath it can only be plugged down. That must happen before anything
on top of it is in place, so those bricks are plugged down too, and so on upward. The same holds,
mirrored, for a brick beneath a part in place. A brick that is committed both ways can never be
plugged in, so a situation that has one is a deadlock.

The converse holds when every contact is a joint. Place the bricks committed to `down`, lowest
first, then those committed to `up`, highest first, and repeat. Each sweep leaves only commitments
of the other kind, and a connected structure has some until it is finished. So the prediction is
exact. Where parts touch without a stud it may miss a deadlock, but it never reports a false one.
"""

from collections.abc import Iterable
from typing import NamedTuple

import networkx as nx

from planning.solvers.assembly import bitset
from planning.solvers.assembly.bitset import BitSet
from planning.solvers.assembly.structure import BASE_PLATE, Direction, Structure


class Commitments(NamedTuple):
    """The parts bound to each direction. Those in place stay listed, so situations share sets."""

    down: BitSet = 0
    up: BitSet = 0

    def to(self, direction: Direction) -> BitSet:
        return self.down if direction is Direction.DOWN else self.up


def initial_commitments(structure: Structure) -> Commitments:
    """What the base plate commits, and the bricks that can be held from one side only."""
    sides = {} if structure.all_joined else _holding_sides(structure)  # exact without them

    def committed(direction: Direction, *parts: int) -> BitSet:
        one_sided = (brick for brick in sides if sides[brick] == {direction})
        return _spread(structure, 0, (*parts, *one_sided), direction)

    return Commitments(down=committed(Direction.DOWN, BASE_PLATE), up=committed(Direction.UP))


def leads_to_deadlock(
    structure: Structure, placed: BitSet, commitments: Commitments, brick: int, direction: Direction
) -> bool:
    """Whether plugging the brick in now would commit some brick both ways.

    It would turn round every missing brick ahead of it. Commitments have already spread as far as
    they reach, so a clash anywhere shows at a brick that this one touches.
    """
    if bitset.has(commitments.to(direction.opposite), brick):
        return True
    same_way = commitments.to(direction)
    return any(
        not bitset.has(placed, other) and bitset.has(same_way, other)
        for other in structure.touching[direction][brick]
    )


def commitments_after(
    structure: Structure, placed: BitSet, commitments: Commitments, brick: int
) -> Commitments:
    """Along a whole plan each brick is committed once, so the updates take linear time in all."""

    def updated(direction: Direction) -> BitSet:
        behind = structure.touching[direction.opposite][brick]
        missing = (other for other in behind if not bitset.has(placed, other))
        return _spread(structure, commitments.to(direction), missing, direction)

    return Commitments(down=updated(Direction.DOWN), up=updated(Direction.UP))


def may_strand(structure: Structure, placed: BitSet, commitments: Commitments, brick: int) -> bool:
    """Whether placing the brick commits another to a side on which nothing is due to hold it.

    That need not end in a deadlock, so it is a reason to wait and not to refuse.
    """
    if structure.all_joined:
        return False
    placed |= 1 << brick
    after = commitments_after(structure, placed, commitments, brick)
    for direction in Direction:
        fresh = after.to(direction) ^ commitments.to(direction)
        due = placed | fresh
        for other in bitset.descending(fresh):
            if not any(bitset.has(due, holder) for holder in structure.joined[direction][other]):
                return True
    return False


def _holding_sides(structure: Structure) -> dict[int, set[Direction]]:
    """The directions in which each brick has a joint that can be there before the brick is.

    Those are its joints in the block of the joint graph that lies toward the base plate. Its other
    blocks can only be reached through the brick itself.
    """
    above = structure.joined[Direction.UP]
    graph = nx.Graph((lower, upper) for lower, uppers in enumerate(above) for upper in uppers)
    distance = nx.single_source_shortest_path_length(graph, BASE_PLATE)
    sides = {}
    for block in nx.biconnected_components(graph):
        for brick in block - {min(block, key=distance.__getitem__)}:
            sides[brick] = {
                way for way in Direction if not block.isdisjoint(structure.joined[way][brick])
            }
    return sides


def _spread(
    structure: Structure, committed: BitSet, parts: Iterable[int], direction: Direction
) -> BitSet:
    """Commit the parts to a direction, and with them everything that has to follow them."""
    followers = structure.touching[direction.opposite]
    pending = list(parts)
    while pending:
        part = pending.pop()
        if not bitset.has(committed, part):
            committed |= 1 << part
            pending += followers[part]
    return committed
