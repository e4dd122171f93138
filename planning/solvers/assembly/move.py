"""A plan before robots are chosen: what is plugged in where, and in which order."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from planning.solvers.assembly import bitset
from planning.solvers.assembly.bitset import BitSet
from planning.solvers.assembly.structure import BASE_PLATE, Direction, Structure


class Move(NamedTuple):
    """One brick, or a whole sub-assembly, is picked up and plugged in.

    A site goes by the part that is fixed there: the base plate, or the first brick of a
    sub-assembly, which a raised fixture holds.
    """

    parts: tuple[int, ...]
    direction: Direction
    site: int = BASE_PLATE

    @property
    def bits(self) -> BitSet:
        return bitset.of(self.parts)


def replay(moves: Iterable[Move]) -> Iterator[tuple[Move, BitSet]]:
    """Each move with the parts that are at its site before it."""
    present: dict[int, BitSet] = defaultdict(int, {BASE_PLATE: 1 << BASE_PLATE})
    for move in moves:
        yield move, present[move.site]
        present[move.site] |= move.bits


def arrivals(
    structure: Structure, moves: Iterable[Move], site: int
) -> tuple[list[int], dict[int, int]]:
    """A site's parts, each after one that it is joined to, and the move that ends at each rank."""
    order, ends = {site: None}, {}
    for index, move in enumerate(moves):
        if move.site == site:
            arriving = move.parts
            if len(arriving) > 1:
                holders = [
                    one for part in arriving for one in structure.joints(part) if one in order
                ]
                arriving = tuple(structure.outward(holders, set(arriving)))
            order |= dict.fromkeys(arriving)
            ends[len(order) - 1] = index
    return list(order), ends
