"""What a path covers, judged by samples, and the touches that cover what its passes missed."""

from collections.abc import Sequence

import numpy as np

from planning.solvers.outcome import Budget
from planning.solvers.polishing.mesh import Flags, Floats, Indices, Mesh, length
from planning.solvers.polishing.nearness import Shapes
from planning.solvers.polishing.passes import Stroke
from planning.solvers.polishing.room import Room

SAMPLES_PER_SQUARE_RADIUS = 30
MIN_SAMPLES, MAX_SAMPLES = 1000, 200_000


class Survey:
    """A sample is reachable if it is covered, or if the tool fits on another within its radius."""

    def __init__(
        self, mesh: Mesh, faces: Indices, radius_mm: float, seed: int, budget: Budget
    ) -> None:
        wanted = SAMPLES_PER_SQUARE_RADIUS * mesh.areas[faces].sum() / radius_mm**2
        points, owners = mesh.sample(faces, int(np.clip(wanted, MIN_SAMPLES, MAX_SAMPLES)), seed)
        self._samples = Stroke(points, mesh.normals[owners])
        self._radius, self._budget = radius_mm, budget

    def touch_ups(self, strokes: Sequence[Stroke], room: Room) -> list[Stroke]:
        """Single points, mostly along walls, where a pass had no room."""
        missed, spots = self._gaps(self._covered(strokes), room)
        touches = []
        while missed.size:
            self._budget.check()
            touches.append(touch := self._samples.part(spots[:1]))
            is_left = length(self._samples.points[missed] - touch.points) > self._radius
            is_left[0] = False
            missed, spots = missed[is_left], spots[is_left]
        return touches

    def shares(self, strokes: Sequence[Stroke], room: Room) -> tuple[float, float]:
        """How much of the reachable area is covered, and how much of the area is reachable."""
        covered = self._covered(strokes)
        reachable = int(covered.sum()) + len(self._gaps(covered, room)[0])
        return int(covered.sum()) / max(1, reachable), reachable / len(covered)

    def _covered(self, strokes: Sequence[Stroke]) -> Flags:
        pairs = [np.stack([s.points, np.vstack([s.points[1:], s.points[-1]])], 1) for s in strokes]
        segments = np.concatenate([np.empty((0, 2, 3)), *pairs])
        return self._nearest(segments, self._samples.points) >= 0

    def _gaps(self, covered: Flags, room: Room) -> tuple[Indices, Indices]:
        """The samples that are missed though reachable, each with a spot to cover it from."""
        points, missed = self._samples.points, np.flatnonzero(~covered)
        spots = np.flatnonzero(self._nearest(points[missed, None], points) >= 0)
        spots = spots[room.fits(self._samples.part(spots))]
        nearest = self._nearest(points[spots, None], points[missed])
        return missed[nearest >= 0], spots[nearest[nearest >= 0]]

    def _nearest(self, shapes: Floats, points: Floats) -> Indices:
        return Shapes(shapes, self._budget).nearest(points, self._radius)
