"""Distances from many points to many segments or triangles.

Only NumPy: a worker that had to load SciPy for its k-d tree would hold up an order's first command.
"""

from collections.abc import Iterator

import numpy as np

from planning.solvers.outcome import Budget
from planning.solvers.polishing.mesh import Floats, Indices, dot, length, unit

PAIRS_AT_ONCE = 20_000


class Shapes:
    """Points, segments or triangles, as [shape, corner, axis]."""

    def __init__(self, corners: Floats, budget: Budget) -> None:
        self._corners, self._budget = corners, budget
        self._low, self._high = corners.min(axis=1), corners.max(axis=1)

    def nearest(self, points: Floats, within: float) -> Indices:
        """For each point the nearest shape, or -1 if there is none within that distance."""
        found = np.full(len(points), -1)
        for asked, shapes in self._candidates(points, within):
            gaps = _distance(points[asked], self._corners[shapes])
            close = np.flatnonzero(gaps <= within)
            close = close[(-gaps[close]).argsort(kind="stable")]  # the last one written stays
            found[asked[close]] = shapes[close]
        return found

    def _candidates(self, points: Floats, within: float) -> Iterator[tuple[Indices, Indices]]:
        """The pairs whose bounding boxes are near enough, by halving the points as a k-d tree."""
        due = [(np.arange(len(points)), np.arange(len(self._corners)))] if len(points) else []
        while due:
            self._budget.check()
            asked, shapes = due.pop()
            low, high = points[asked].min(axis=0), points[asked].max(axis=0)
            gaps = np.maximum(self._low[shapes] - high, low - self._high[shapes])
            shapes = shapes[gaps.max(axis=1) <= within]
            if len(asked) > 1 and len(asked) * len(shapes) > PAIRS_AT_ONCE:
                order = points[asked, (high - low).argmax()].argsort()
                due += [(half, shapes) for half in np.array_split(asked[order], 2)]
                continue
            at = points[asked, None]
            gaps = np.maximum(np.maximum(self._low[shapes] - at, at - self._high[shapes]), 0)
            rows, columns = np.nonzero(dot(gaps, gaps) <= within**2)
            yield asked[rows], shapes[columns]


def _distance(points: Floats, corners: Floats) -> Floats:
    if corners.shape[1] < 3:
        return _to_segment(points, corners[:, 0], corners[:, -1])
    a, b, c = corners.swapaxes(0, 1)
    edges, normal = ((a, b), (b, c), (c, a)), unit(np.cross(b - a, c - a))
    is_over = np.all([dot(np.cross(q - p, points - p), normal) > 0 for p, q in edges], axis=0)
    to_edges = np.min([_to_segment(points, p, q) for p, q in edges], axis=0)
    return np.where(is_over, np.abs(dot(points - a, normal)), to_edges)


def _to_segment(points: Floats, start: Floats, end: Floats) -> Floats:
    along, offset = end - start, points - start
    share = (dot(offset, along) / np.maximum(dot(along, along), 1e-300)).clip(0, 1)
    return length(offset - share[:, None] * along)
