"""The order in which bricks are tried. It steers the search and never rules a brick out."""

from collections.abc import Callable, Iterator

from planning.solvers.assembly import bitset
from planning.solvers.assembly.bitset import BitSet
from planning.solvers.assembly.sequencing.situation import Situation
from planning.solvers.assembly.structure import Structure


class BottomUp:
    """The bottom-up preference: finish what hangs beneath the product, then build lowest first.

    The highest hanging brick and the lowest standing one have no brick of their kind ahead of
    them, so where every contact is a joint the first brick offered is safe. A brick that is not
    safe is postponed, and looked at again only when the others run out.
    """

    def __init__(self, is_safe: Callable[[Situation, int], bool]) -> None:
        self._is_safe = is_safe
        self._postponed: BitSet = 0

    def candidates(self, situation: Situation) -> Iterator[int]:
        """Every brick of the frontier, some of them more than once."""
        yield from self._safe(situation, situation.frontier & ~self._postponed)
        self._postponed = 0
        yield from self._safe(situation, situation.frontier)
        yield from _in_order(situation, situation.frontier)

    def _safe(self, situation: Situation, bricks: BitSet) -> Iterator[int]:
        for brick in _in_order(situation, bricks):
            if self._is_safe(situation, brick):
                yield brick
            else:
                self._postponed |= 1 << brick


def _in_order(situation: Situation, bricks: BitSet) -> Iterator[int]:
    yield from bitset.descending(bricks & situation.commitments.up)
    yield from bitset.ascending(bricks & ~situation.commitments.up)


class AsListed:
    """No preference: the order of the file."""

    def __init__(self, structure: Structure) -> None:
        self._index_of = structure.index_of

    def candidates(self, situation: Situation) -> Iterator[int]:
        return iter(sorted(bitset.ascending(situation.frontier), key=self._index_of.__getitem__))
