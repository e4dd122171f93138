"""Brick models for tests and benchmarks, as brick JSON."""

import random
from itertools import product

from planning.solvers import assembly

BRICKS = [{"dx": dx, "dy": dy, "dz": 3} for dx, dy in ((2, 2), (2, 4), (4, 2), (1, 3), (3, 1))]
PLATES = [{"dx": dx, "dy": dy, "dz": 1} for dx, dy in ((1, 2), (2, 1), (2, 3), (4, 1))]
TILES = [{"dx": dx, "dy": dy, "dz": 1, "part": "tile-1x2"} for dx, dy in ((1, 2), (2, 1))]
SLOPES = [
    {"dx": 2, "dy": 2, "dz": 3, "part": part, "facing": facing}
    for part in ("slope-45-2x2", "inverted-slope-45-2x2")
    for facing in ("+x", "-x", "+y", "-y")
]


def brick(x, y, z, dx=2, dy=2, dz=3, **more):
    return {"x": x, "y": y, "z": z, "dx": dx, "dy": dy, "dz": dz, "color": "red"} | more


def model_of(bricks):
    return assembly.from_data({"bricks": bricks})


def solve(bricks, layout=None, **settings):
    """The result and its steps as data. No verdict depends on the speed of the machine."""
    settings = assembly.Settings(**{"stability_s": 600} | settings)
    layout = layout and model_of(layout)
    result = assembly.solve(model_of(bricks), 600, settings=settings, layout=layout)
    return result, [step.to_data() for step in result.steps]


def cells(one):
    spans = (range(one[axis], one[axis] + one["d" + axis]) for axis in "xyz")
    return set(product(*spans))


def has_stud(one, x, y):
    part = one.get("part", "")
    return not part.startswith("tile") and (not part.startswith("slope") or _at_back(one, x, y))


def has_socket(one, x, y):
    return not one.get("part", "").startswith("inverted") or _at_back(one, x, y)


def _at_back(slope, x, y):
    """Whether the point would leave the footprint by one step against the slope's facing."""
    step_x, step_y = {"+x": (1, 0), "-x": (-1, 0), "+y": (0, 1), "-y": (0, -1)}[slope["facing"]]
    return (x - step_x, y - step_y, slope["z"]) not in cells(slope)


class Site:
    """Bricks as cubes in space. It knows the rules of plugging and nothing of the planner."""

    def __init__(self, bricks=(), floor=True):
        self.owner, self.floor = {}, floor
        for one in bricks:
            self.add(one)

    def add(self, one):
        self.owner.update(dict.fromkeys(cells(one), one))

    def has_room(self, one):
        return one["z"] >= 0 and not any(cell in self.owner for cell in cells(one))

    def way_in(self, *unit):
        """The direction to plug bricks in, or None if they would be loose or are shut in."""
        below = above = stands = hangs = False
        for one in unit:
            face = {(x, y) for x, y, _ in cells(one)}
            under, over = self._layer(face, one["z"] - 1), self._layer(face, one["z"] + one["dz"])
            grounded = self.floor and one["z"] == 0
            below, above = below or grounded or under, above or over
            stands |= grounded or any(has_stud(b, *at) and has_socket(one, *at) for at, b in under)
            hangs |= any(has_stud(one, *at) and has_socket(b, *at) for at, b in over)
        if stands and not above:
            return "down"
        return "up" if hangs and not below else None

    def _layer(self, face, z):
        return [(at, self.owner[*at, z]) for at in face if (*at, z) in self.owner]


def tangle(count, seed, shapes=BRICKS, accept=Site.way_in, spread=None):
    """Grown by plugging random shapes above and below others, so buildable; then shuffled."""
    rng = random.Random(seed)
    bricks = [brick(0, 0, 0)]
    site = Site(bricks)
    while len(bricks) < count:
        host, shape = rng.choice(bricks), rng.choice(shapes)
        x = host["x"] + rng.randrange(1 - shape["dx"], host["dx"])
        y = host["y"] + rng.randrange(1 - shape["dy"], host["dy"])
        z = host["z"] + rng.choice((host["dz"], -shape["dz"]))
        new = brick(x, y, z, **shape)
        inside = spread is None or max(abs(x), abs(y)) <= spread
        if inside and site.has_room(new) and accept(site, new):
            site.add(new)
            bricks.append(new)
    rng.shuffle(bricks)
    return bricks


def pyramid(layers):
    return [
        brick(layer + 2 * i, layer + 2 * j, 3 * layer)
        for layer in range(layers)
        for i, j in product(range(layers - layer), repeat=2)
    ]


def tower(count):
    return [brick(0, 0, 3 * layer) for layer in range(count)]
