"""A quick proof that states stand, which spares most of them the linear program.

Each brick hands its load to the earlier bricks that it is plugged into, spread over the contact
points as in an elastic bolt group. That is one solution of the force balance, so a state stands if
it pulls no point too hard. It is also linear in the weights, so one pass covers every state.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planning.solvers.assembly.model import Model
from planning.solvers.assembly.physics.contacts import GRIP, Contact, contact, grams
from planning.solvers.assembly.structure import Direction
from planning.solvers.outcome import Budget

BATCH = 512  # weights followed at once

Array = NDArray[np.float64]


class _Joints(NamedTuple):
    """A brick's joints with its holders. A load is a weight and its moments about the centre."""

    pulls: Array  # takes a load to the pull at each outer point
    passes: list[tuple[int, Array]]  # takes it to the load on each holder
    worst: Array  # the pull so far at each point, and that pull if nothing ever relieved it


class LoadPaths:
    """The order starts with the fixed part, and each brick has a joint with an earlier one."""

    def __init__(self, model: Model, order: Sequence[int], budget: Budget) -> None:
        self._model, self._order, self._budget = model, order, budget
        self._rank = {part: rank for rank, part in enumerate(order)}
        self._joints: dict[int, _Joints] = {}

    def proofs(self) -> Iterator[bool]:
        """One for each state from the first, for as long as they can be shown to stand.

        True says more: any part of the state stands too, if each brick in it has its holders.
        """
        ranks, in_any_order, done = list(self._overhanging()), True, 0
        for start in range(0, len(ranks), BATCH):
            batch = ranks[start : start + BATCH]
            for rank, (pull, unrelieved) in zip(batch, self._follow(batch).T, strict=True):
                yield from [in_any_order] * (rank - done)
                if pull > GRIP:
                    return
                in_any_order, done = in_any_order and unrelieved <= GRIP, rank
        yield from [in_any_order] * (len(self._order) - done)

    def _overhanging(self) -> Iterator[int]:
        """Leaves out bricks that are solid all the way down, since their weight only presses."""
        solid = {self._order[0]}
        for rank, part in enumerate(self._order[1:], 1):
            self._budget.check()
            brick, beneath = self._model.brick_of[part], self._holders(part, Direction.DOWN)
            if sum(face.studs for other, face in beneath if other in solid) == brick.dx * brick.dy:
                solid.add(part)
            else:
                yield rank

    def _follow(self, ranks: Sequence[int]) -> Array:
        """The hardest pull anywhere as each of these weights is added, in both senses."""
        loads: dict[int, Array] = {}
        hardest = np.zeros((2, len(ranks)))
        columns = {rank: column for column, rank in enumerate(ranks)}
        for rank in range(ranks[-1], 0, -1):
            part = self._order[rank]
            if rank in columns:
                weight = grams(self._model.brick_of[part])
                loads.setdefault(part, np.zeros((3, len(ranks))))[0, columns[rank]] = weight
            if (load := loads.pop(part, None)) is not None:
                self._budget.check()
                joints = self._joints.get(part) or self._join(part)
                pulls = joints.pulls @ load
                totals = np.cumsum((pulls, np.maximum(pulls, 0)), axis=2) + joints.worst
                joints.worst[:] = totals[:, :, -1:]
                np.maximum(hardest, totals.max(axis=1), out=hardest)
                for holder, passed in joints.passes:
                    loads[holder] = loads.get(holder, 0) + passed @ load
        return hardest

    def _join(self, part: int) -> _Joints:
        holders = [(way, *holder) for way in Direction for holder in self._holders(part, way)]
        points = [face.points() for *_, face in holders]
        levers = [self._levers(some, part) for some in points]
        spread = np.linalg.inv(sum(lever.T @ lever for lever in levers))
        pulls, passes = [], []
        for (way, holder, face), some, lever in zip(holders, points, levers, strict=True):
            bearing = self._levers(list(face.outline()), part) @ spread
            pulls.append(-bearing if way is Direction.DOWN else bearing)
            if holder != self._order[0]:
                passes.append((holder, self._levers(some, holder).T @ lever @ spread))
        outer = np.vstack(pulls)
        self._joints[part] = _Joints(outer, passes, np.zeros((2, len(outer), 1)))
        return self._joints[part]

    def _levers(self, points: list[tuple[float, float]], part: int) -> Array:
        centre_x, centre_y = self._model.brick_of[part].centre
        return np.array([(1, x - centre_x, y - centre_y) for x, y in points])

    def _holders(self, part: int, way: Direction) -> Iterator[tuple[int, Contact]]:
        bricks, rank = self._model.brick_of, self._rank[part]
        for other in self._model.structure.joined[way][part]:
            if self._rank.get(other, rank) < rank:
                lower, upper = sorted((part, other))
                if face := contact(bricks.get(lower), bricks[upper]):
                    yield other, face
