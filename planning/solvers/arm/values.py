"""Value iteration on one level. A state's value is the tool's expected travel to the end."""

from collections.abc import Sequence

import numpy as np

from planning.solvers.arm.collision import Flags, Indices
from planning.solvers.arm.kinematics import Floats, Pose
from planning.solvers.arm.level import MOVES, Costs, Level, distinct

BLOCKED = -np.inf  # no backup can lower it, so a blocked state is looked at only once
STATES_AT_ONCE = 4096
SETTLED_MM = 0.05  # with slip, values only approach their limit
BUMP_MM = 1000  # what it costs to slip into a margin or against a joint's limit
_SLIPS = np.flatnonzero(np.abs(MOVES).sum(axis=1) == 1)


class Values:
    """The values of the states in `corridor`, or of all, towards the nearest of `ends`.

    With the probability `slip`, a move ends one step off in one joint. The arm goes on from
    there, or steps back if that is cheaper.
    """

    def __init__(
        self, level: Level, ends: Sequence[Pose], corridor: Flags | None = None, slip: float = 0
    ) -> None:
        self.level, self._corridor, self._slip = level, corridor, slip
        self.of = np.full(level.size, np.inf, np.float32)
        states, owners = level.around(ends)
        last = np.linalg.norm(level.tools(states) - level.scene.joints(ends)[2][:, owners], axis=0)
        np.minimum.at(self.of, states, last.astype(np.float32))
        self._ends = {
            int(states[i]): (np.float32(last[i]), ends[owners[i]]) for i in (-last).argsort()
        }
        self.seeds = distinct(states)

    def iterate(self) -> None:
        """Sweep until the start's value is final. A sweep skips the backups that change nothing."""
        changed, start = self.seeds, self.level.start
        while (changed := self.admit(changed[self.of[changed] <= self.of[start]])).size:
            if self._slip:
                touched = distinct(np.append(changed, changed[:, None] + self.level.moves[_SLIPS]))
                changed = self.admit(touched[np.isfinite(self.of[touched])])
            changed = self.back_up(changed)

    def admit(self, states: Indices) -> Indices:
        """Those that the arm may be in."""
        allowed = np.ones(len(states), bool) if self._corridor is None else self._corridor[states]
        allowed[allowed] = self.level.are_clear(states[allowed])
        self.of[states[~allowed]] = BLOCKED
        return states[allowed]

    def back_up(self, targets: Indices) -> Indices:
        """Offer every move into the targets to the state that it comes from. Returns who gains."""
        worth, gainers = self._worth(targets), [targets[:0]]
        for first in range(0, len(targets), STATES_AT_ONCE):
            self.level.budget.check()
            some = slice(first, first + STATES_AT_ONCE)
            sources = (targets[some, None] + self.level.moves).ravel()
            offers = (self.level.costs(targets[some]) + worth[some, None]).ravel()
            known = self.of.take(sources)
            better = np.flatnonzero(offers < (known - SETTLED_MM if self._slip else known))
            sources, offers = sources[better], offers[better]
            np.minimum.at(self.of, sources, offers)
            gainers.append(sources[self.of[sources] == offers])
        return distinct(np.concatenate(gainers))

    def follow(self, state: int) -> Floats:
        """The poses from a state to the end, along the policy and without a slip."""
        states = [state]
        while state not in self._ends or self.of[state] < self._ends[state][0]:
            neighbours = state + self.level.moves
            downhill = np.flatnonzero(np.abs(self.of[neighbours]) < self.of[state])
            downhill = downhill[self.level.are_clear(neighbours[downhill])]
            totals = self.level.costs(np.array([state]))[0, downhill]
            totals += self._worth(neighbours[downhill])
            states.append(state := int(neighbours[downhill[totals.argmin()]]))
        poses, end = self.level.poses(np.array(states)), self._ends[state][1]
        return np.vstack([poses[:-1] if np.abs(poses[-1] - end).max() < 1e-10 else poses, end])

    def _worth(self, targets: Indices) -> Costs:
        """The expected value of aiming at each target."""
        values = self.of[targets]
        if not self._slip:
            return values
        landings = targets[:, None] + self.level.moves[_SLIPS]
        off = self.level.costs(targets)[:, _SLIPS]
        detour = (off + np.abs(self.of[landings]) - values[:, None]).clip(0, 2 * off)
        is_clear = self.level.are_clear(landings.ravel()).reshape(landings.shape)
        loss = np.where(is_clear, detour, 2 * off + BUMP_MM).mean(axis=1)
        worth: Costs = values + np.float32(self._slip) * loss
        return worth
