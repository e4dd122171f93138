"""Judges the states of a plan within a time budget of its own."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from enum import Enum, auto
from functools import cached_property

from planning.solvers.assembly.bitset import BitSet
from planning.solvers.assembly.model import Model
from planning.solvers.assembly.move import Move, arrivals, replay
from planning.solvers.assembly.physics.load_path import LoadPaths
from planning.solvers.assembly.physics.space import Space
from planning.solvers.outcome import Budget, OutOfTime


class Verdict(Enum):
    """On what a move leaves at its site."""

    ROBUST = auto()  # it stands, and so it does if unrelated moves overtake each other
    STANDS = auto()
    FALLS = auto()
    UNCHECKED = auto()


class Stability:
    def __init__(self, model: Model, space: Space, budget: Budget) -> None:
        self._model, self._space, self._budget = model, space, budget
        self._known: dict[tuple[BitSet, BitSet], bool] = {}

    def stands(self, present: BitSet, held: BitSet) -> bool:
        """Whether the parts stand when some of them are held still. Raises `OutOfTime`."""
        if (present, held) not in self._known:
            self._budget.check()
            self._known[present, held] = self._strain(present, held) <= 1
        return self._known[present, held]

    def verdicts(self, moves: Sequence[Move]) -> list[Verdict]:
        """Quick proofs first, then linear programs: for the finished model, then from the start."""
        verdicts = [Verdict.UNCHECKED] * len(moves)
        with suppress(OutOfTime):
            for site in dict.fromkeys(move.site for move in moves):
                for index, in_any_order in self._proofs(moves, site):
                    verdicts[index] = Verdict.ROBUST if in_any_order else Verdict.STANDS
            states = [(before | move.bits, 1 << move.site) for move, before in replay(moves)]
            for index in (-1, *range(len(moves))):
                if verdicts[index] is Verdict.UNCHECKED:
                    stands = self.stands(*states[index])
                    verdicts[index] = Verdict.STANDS if stands else Verdict.FALLS
                self._known[states[index]] = verdicts[index] is not Verdict.FALLS
        return verdicts

    def _proofs(self, moves: Sequence[Move], site: int) -> Iterator[tuple[int, bool]]:
        order, ends = arrivals(self._model.structure, moves, site)
        proofs = LoadPaths(self._model, order, self._budget).proofs()
        return ((ends[rank], proof) for rank, proof in enumerate(proofs) if rank in ends)

    @cached_property
    def _strain(self) -> Callable[[BitSet, BitSet], float]:
        # SciPy is large, and most models never need it. Loading it is not charged to the check.
        started_s = self._budget.elapsed_s
        from planning.solvers.assembly.physics.balance import Balance

        self._budget.limit_s += self._budget.elapsed_s - started_s
        return Balance(self._model, self._space, self._budget).strain
