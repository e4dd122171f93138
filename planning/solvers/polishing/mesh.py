"""A part's surface as triangles, and its smooth areas."""

import math
from dataclasses import dataclass
from functools import cached_property

import networkx as nx
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]

MM_PER_UNIT = {"mm": 1, "cm": 10, "m": 1000, "inch": 25.4, "foot": 304.8, "micron": 0.001}
CREASE_DEG = 20  # faces that meet at a sharper angle belong to different smooth areas


@dataclass(frozen=True, eq=False)
class Mesh:
    """Faces keep the order of the file. Everything but `vertices` is in millimetres."""

    vertices: Floats
    faces: Indices
    units: str

    @cached_property
    def triangles(self) -> Floats:
        """As [face, corner, axis]."""
        return self.vertices[self.faces] * MM_PER_UNIT[self.units]

    @cached_property
    def areas(self) -> Floats:
        return length(self._crossed) / 2

    @cached_property
    def normals(self) -> Floats:
        return unit(self._crossed)

    @cached_property
    def size_mm(self) -> float:
        return float(length(np.ptp(self.triangles, axis=(0, 1))))

    @cached_property
    def has_area(self) -> Flags:
        """A sliver's normal is noise."""
        return self.areas > 1e-14 * self.size_mm**2

    @cached_property
    def smooth_area_of(self) -> Indices:
        """For each face, the number of its smooth area. The largest is 0."""
        graph = nx.empty_graph(len(self.faces))
        graph.add_edges_from(self._smooth_neighbours().tolist())
        groups = [sorted(group) for group in nx.connected_components(graph)]
        # Rounded, so that of two like areas the first wins on every machine.
        groups.sort(key=lambda group: -float(f"{self.areas[group].sum():.7g}"))
        numbers = np.empty(len(self.faces), int)
        for number, group in enumerate(groups):
            numbers[group] = number
        return numbers

    def sample(self, faces: Indices, count: int, seed: int) -> tuple[Floats, Indices]:
        """Points spread evenly over the faces, each with its face."""
        luck, reached = np.random.default_rng(seed), self.areas[faces].cumsum()
        owners = faces[reached.searchsorted((np.arange(count) + 0.5) / count * reached[-1])]
        weights = luck.dirichlet((1, 1, 1), count)
        return np.einsum("pc,pca->pa", weights, self.triangles[owners]), owners

    @cached_property
    def _crossed(self) -> Floats:
        a, b, c = self.triangles.swapaxes(0, 1)
        return np.cross(b - a, c - a)

    def _smooth_neighbours(self) -> Indices:
        ends = np.sort([self.faces, np.roll(self.faces, 1, axis=1)], axis=0)
        edges = (ends[0] * len(self.vertices) + ends[1]).ravel()
        order = edges.argsort(kind="stable")
        shared = np.flatnonzero(np.diff(edges[order]) == 0)
        a, b = order[shared] // 3, order[shared + 1] // 3
        is_gentle = dot(self.normals[a], self.normals[b]) > math.cos(math.radians(CREASE_DEG))
        pairs: Indices = np.transpose([a, b])[is_gentle & self.has_area[a] & self.has_area[b]]
        return pairs


def dot(a: Floats, b: Floats) -> Floats:
    product: Floats = np.einsum("...i,...i", a, b)
    return product


def length(vectors: Floats) -> Floats:
    return np.sqrt(dot(vectors, vectors))


def unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(length(vectors), 1e-300)[..., None]
