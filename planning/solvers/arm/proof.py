"""Proves a path nearly the shortest, or finds a shorter one, or proves that there is none.

A coarse level can miss a gap and jump a wall, so this works on the finest. Values spread from both
ends in the order of bidirectional A* with averaged potentials, a band of states
at a time. The estimate is the tool's straight line, which is consistent, so no path that is still
unseen can be shorter than the sum of the two fronts' least keys.
"""

from collections.abc import Sequence

import numpy as np

from planning.solvers.arm.collision import Indices
from planning.solvers.arm.kinematics import Floats, Pose
from planning.solvers.arm.level import Level, distinct
from planning.solvers.arm.values import Values

BAND = 0.12  # of a step's sweep. A wider band takes fewer rounds, but more states come up twice


class Proof:
    def __init__(self, level: Level, goals: Sequence[Pose]) -> None:
        ends = [level.scene.start_deg], goals
        self._fronts = _Front(level, *ends), _Front(level, *ends[::-1])
        self._meeting: int | None = None
        self._shortest = np.inf

    @property
    def lower_bound_mm(self) -> float:
        """Infinite once it is proven that there is no path."""
        return min(self._shortest, sum(front.least_key for front in self._fronts))

    def tighten(self, enough_mm: float) -> None:
        """Go on until the bound is `enough_mm`, or is the length of the shortest path."""
        while self.lower_bound_mm < min(enough_mm, self._shortest):
            front, other = sorted(self._fronts, key=len)
            states = front.advance()
            totals = front.values.of[states] + np.abs(other.values.of[states])
            if totals.min(initial=np.inf) < self._shortest:
                self._shortest, self._meeting = float(totals.min()), int(states[totals.argmin()])

    def path(self) -> Floats | None:
        """The shortest that it has come across."""
        if self._meeting is None:
            return None
        back, on = (front.values.follow(self._meeting) for front in self._fronts)
        return np.vstack([back[::-1], on[1:]])


class _Front:
    """The states whose new value their neighbours have not been offered yet."""

    def __init__(self, level: Level, own: Sequence[Pose], far: Sequence[Pose]) -> None:
        self.values, self._level = Values(level, own), level
        # All the goal poses put the tool at one point.
        self._own, self._far = (level.scene.joints(poses[0])[2] for poses in (own, far))
        self._band_mm = BAND * level.scene.sweep_mm(level.step_deg)
        self._states = self.values.seeds
        self._keys = self._keys_of(self._states)
        self.least_key = float(self._keys.min())
        self._is_backed_up = np.zeros(level.size, bool)

    def __len__(self) -> int:
        return len(self._states)

    def advance(self) -> Indices:
        """Back up the band of states with the least keys, and return them."""
        is_due = self._keys <= self.least_key + self._band_mm
        due = distinct(self._states[is_due])
        due = self.values.admit(due[~self._is_backed_up[due]])
        self._is_backed_up[due] = True
        gainers = self.values.back_up(due)
        self._is_backed_up[gainers] = False
        stays = ~(is_due | self._is_backed_up[self._states])
        self._states = np.concatenate([self._states[stays], gainers])
        self._keys = np.concatenate([self._keys[stays], self._keys_of(gainers)])
        self.least_key = float(self._keys.min(initial=np.inf))
        return due

    def _keys_of(self, states: Indices) -> Floats:
        tools = self._level.tools(states)
        ahead, behind = (
            np.sqrt(np.square(tools - at).sum(axis=0)) for at in (self._far, self._own)
        )
        keys: Floats = self.values.of[states] + (ahead - behind) / 2
        return keys
