"""Force balance with a variable for every contact point, for bricks of the published weights."""

import numpy as np
from scipy.optimize import linprog

from tests.solvers.brick_models import cells

GRAMS = {(1, 2): 0.81, (1, 4): 1.57, (2, 2): 1.15, (2, 4): 2.16, (2, 6): 3.23}
NARROW = [(0.5, 0.25), (0.25, 0.5), (0.5, 0.75), (0.75, 0.5)]
WIDE = [(0.625, 0.375), (0.25, 0.5), (0.625, 0.625)]
MM = np.array([7.8, 7.8, 3.2])


def stands(bricks, held=()):
    owner = {cell: n for n, one in enumerate(bricks) for cell in cells(one)}
    columns, bounds = [], []

    def force(on, by, along, at, least):
        column = np.zeros((len(bricks) + 1, 5))  # the last row is the base plate's
        column[on] = _wrench(along, at)
        column[by] = -column[on]
        columns.append(column)
        bounds.append((least, None))

    for (x, y, z), n in owner.items():
        one = bricks[n]
        if z == one["z"] and (z == 0 or (x, y, z - 1) in owner):
            lower = owner.get((x, y, z - 1), -1)
            for u, v in NARROW if 1 in (one["dx"], one["dy"]) else WIDE:
                force(n, lower, (0, 0, 1), (x + u, y + v, z), -100)
            for along in ((1, 0, 0), (0, 1, 0)):
                force(n, lower, along, (x, y, z), None)
        for u, v in ((1, 0), (0, 1)):
            other = owner.get((x + u, y + v, z), n)
            if other != n and z == max(one["z"], bricks[other]["z"]):
                force(other, n, (u, v, 0), (x + u, y + v, z), 0)
    free = [n for n, one in enumerate(bricks) if one not in held]
    matrix = np.array([column[free].ravel() for column in columns]).T
    weights = np.concatenate([_weight(bricks[n]) for n in free])
    return linprog(np.zeros(len(columns)), A_eq=matrix, b_eq=weights, bounds=bounds).success


def _wrench(force, at):
    x, y, z = MM * at
    return np.array([*force, y * force[2] - z * force[1], z * force[0] - x * force[2]])


def _weight(one):
    grams = one.get("grams") or GRAMS[tuple(sorted((one["dx"], one["dy"])))]
    return _wrench((0, 0, grams), (one["x"] + one["dx"] / 2, one["y"] + one["dy"] / 2, 0))
