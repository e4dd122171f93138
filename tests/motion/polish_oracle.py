"""Judges a polishing path with trimesh and SciPy, and with nothing of the planner's."""

from itertools import pairwise

import numpy as np
import trimesh
from scipy.spatial import KDTree


def moves(waypoints, every, in_contact):
    """Points along the moves on the surface, or along those through the air."""
    points = [np.array([w["position"] for w in waypoints if w["contact"] == in_contact])]
    for a, b in pairwise(waypoints):
        if (a["contact"] and b["contact"]) == in_contact:
            count = 2 + int(np.linalg.norm(np.subtract(a["position"], b["position"])) / every)
            points.append(np.linspace(a["position"], b["position"], count))
    return np.vstack(points)


def coverage(area, waypoints, radius, is_reachable=lambda points: slice(None)):
    samples = trimesh.sample.sample_surface(area, 5000, seed=7)[0]
    gaps = KDTree(moves(waypoints, radius / 10, True)).query(samples[is_reachable(samples)])[0]
    return (gaps <= radius).mean()


def farthest_off(area, waypoints, radius):
    """How far from the area the tool ever is while it polishes, in radii."""
    points = moves(waypoints, radius / 2, True)
    scaled = area.copy().apply_scale(1000 / area.scale)  # trimesh's tolerances are absolute
    gaps = trimesh.proximity.closest_point(scaled, points * 1000 / area.scale)[1]
    return gaps.max() * area.scale / 1000 / radius
