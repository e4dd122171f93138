"""Where the tool has room, and how it gets from one stroke to the next."""

import math
from collections.abc import Iterator

import numpy as np

from planning.solvers.outcome import Budget
from planning.solvers.polishing.mesh import Flags, Floats, Indices, Mesh, length, unit
from planning.solvers.polishing.nearness import Shapes
from planning.solvers.polishing.passes import Stroke, subdivided
from planning.solvers.polishing.path import Tool

GIVE = 0.1  # of its radius, by which the pad may be squeezed
CHECKS_PER_RADIUS = 4
LINK_CHECKS = 32


class Room:
    """The pad is a ball that touches the surface. It must be free to lift by its radius."""

    def __init__(self, mesh: Mesh, faces: Indices, tool: Tool, budget: Budget) -> None:
        self._radius, self._tool, self._size = tool.radius_mm, tool, mesh.size_mm
        self._middle = mesh.triangles.min(axis=(0, 1)) + np.ptp(mesh.triangles, axis=(0, 1)) / 2
        self._part = Shapes(mesh.triangles[mesh.has_area], budget)
        self._area = Shapes(mesh.triangles[faces], budget)

    def fits(self, at: Stroke) -> Flags:
        return self._is_free(at) & self._is_free(self.lifted(at))

    def lifted(self, at: Stroke) -> Stroke:
        return Stroke(at.points + self._radius * at.normals, at.normals)

    def trim(self, stroke: Stroke) -> Iterator[Stroke]:
        """The stretches where the tool fits, with points at most its radius apart."""
        fine, own = subdivided(stroke, self._radius / CHECKS_PER_RADIUS)
        edges = np.flatnonzero(np.diff(self.fits(fine), prepend=False, append=False))
        for first, end in edges.reshape(-1, 2):
            kept = sorted({first, *own[(own > first) & (own < end)], end - 1})
            yield subdivided(fine.part(np.array(kept)), self._radius)[0]

    def can_slide(self, link: Stroke) -> bool:
        """Whether the tool can go between the two points without leaving the chosen area."""
        span = float(length(link.points[1] - link.points[0]))
        if span > 2 * self._tool.stepover_mm or link.normals[0] @ link.normals[1] < 0.9:
            return False
        fine = subdivided(link, max(span, 1e-9) / LINK_CHECKS)[0]
        is_on_area = self._area.nearest(fine.points, 1e-6 * self._size) >= 0
        return bool(is_on_area.all() and self._is_free(fine).all())

    def flight(self, link: Stroke) -> Stroke | None:
        """A way through the air between the two points, or None if none is found."""
        for route in self._routes(self.lifted(link)):
            if self._is_free(subdivided(route, 2 * self._radius / CHECKS_PER_RADIUS)[0]).all():
                return route
        return None

    def _routes(self, ends: Stroke) -> Iterator[Stroke]:
        """Straight, then ever higher, and last round the outside of the part."""
        yield ends
        (start, end), normals, height = ends.points, ends.normals[[0, 0, 1, 1]], self._radius
        while (height := 2 * height) < self._size:
            yield Stroke(np.array([start, *(ends.points + height * ends.normals), end]), normals)
        ways_out = [self._way_out(ends.part(slice(index, index + 1))) for index in (0, 1)]
        if ways_out[0] is not None and ways_out[1] is not None:
            arc = self._arc(ways_out[0], ways_out[1])
            turning = _turn(normals[0], normals[3], len(arc))
            yield Stroke(np.array([start, *arc, end]), np.vstack([normals[0], turning, normals[3]]))

    @property
    def _orbit(self) -> float:
        return 1.2 * (self._size / 2 + 3 * self._radius)

    def _way_out(self, at: Stroke) -> Floats | None:
        """A point on a sphere round the part that the tool can go straight to."""
        offset = at.points[0] - self._middle
        for way in (at.normals[0], *np.eye(3), *-np.eye(3)):
            ahead = math.sqrt((offset @ way) ** 2 - offset @ offset + self._orbit**2) - offset @ way
            ray = Stroke(at.points[0] + np.outer([0, ahead], way), at.normals[[0, 0]])
            if self._is_free(subdivided(ray, 2 * self._radius / CHECKS_PER_RADIUS)[0]).all():
                return np.array(ray.points[1])
        return None

    def _arc(self, start: Floats, end: Floats) -> Floats:
        directions = _turn(unit(start - self._middle), unit(end - self._middle), 7)
        arc: Floats = self._middle + self._orbit * directions
        return arc

    def _is_free(self, at: Stroke) -> Flags:
        return self._part.nearest(self.lifted(at).points, (1 - GIVE) * self._radius) < 0


def _turn(start: Floats, end: Floats, count: int) -> Floats:
    """Directions in even steps from one to the other, which may be its opposite."""
    side = end - (start @ end) * start
    if length(side) < 1e-6:
        side = np.cross(start, np.eye(3)[np.abs(start).argmin()])
    angles = np.linspace(0, math.acos(np.clip(start @ end, -1, 1)), count)
    return np.outer(np.cos(angles), start) + np.outer(np.sin(angles), unit(side))
