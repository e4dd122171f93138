"""Judges assembly plans and models by brute force. It shares no code with the planner."""

from itertools import product

from tests.solvers.brick_models import Site, cells


def replay(bricks, steps):
    """Checks every pick and joint. Gives each place step with the bricks that were at its site."""
    supply, held, sites, placed = set(range(len(bricks))), {}, {None: []}, []
    spaces = {None: Site()}
    for step in steps:
        robot, unit, name = step["robot"], step["bricks"], step.get("site")
        if step["action"] == "place":
            assert held.pop(robot) == ("pick", unit)
            if name in sites:
                way = spaces[name].way_in(*(bricks[index] for index in unit))
                assert way == step["direction"], f"{unit} cannot go in"
            placed.append((step, sites.get(name, [])))
            sites[name] = sites.get(name, []) + unit
            for index in unit:
                spaces.setdefault(name, Site(floor=False)).add(bricks[index])
        elif step["action"] == "release":
            assert held.pop(robot) == ("support", unit)
        else:
            assert robot not in held, f"{robot} has no hand free"
            if step["action"] != "clear":
                held[robot] = step["action"], unit
            if step["action"] == "support":
                assert any(unit[0] in present for present in sites.values())
            elif name:
                assert sorted(sites.pop(name)) == sorted(unit)
            elif unit:
                supply.remove(*unit)
    assert (sorted(sites[None]), held) == (list(range(len(bricks))), {}), "it is unfinished"
    return placed


def run(steps, duration):
    """The start and end of each step, when it waits for nothing but its `after`."""
    times = []
    for step in steps:
        start = max((times[earlier][1] for earlier in step["after"]), default=0)
        times.append((start, start + duration(step)))
    return times


def has_room(one, others, direction, grip, tool_height=6):
    """Pushes the brick and the tool out of the product, one cube at a time."""
    taken = set().union(*map(cells, others))
    out = 1 if direction == "down" else -1
    x, y, dx, dy = one["x"], one["y"], one["dx"], one["dy"]
    fingers = {
        "face": [set()],
        "x": [{(x - 1, y + j), (x + dx, y + j)} for j in range(dy)],
        "y": [{(x + i, y - 1), (x + i, y + dy)} for i in range(dx)],
    }
    levels = {z + out * n for *_, z in cells(one) for n in range(tool_height + 1)}
    paths = [[(0, 0, out * n) for n in range(40)]] + [
        [(0, 0, 0), *((u * n, v * n, out) for n in range(25))]
        for u, v in ((1, 0), (-1, 0), (0, 1), (0, -1))
    ]
    for pair, path in product(fingers[grip], paths):
        body = list(product(pair | {cell[:2] for cell in cells(one)}, levels))
        moved = ((i + u, j + v, k + w) for u, v, w in path for (i, j), k in body)
        if not any(cell in taken or cell[2] < 0 for cell in moved):
            return True
    return False


class Oracle:
    """Tries every order of a few bricks."""

    def __init__(self, bricks):
        self.bricks = bricks
        self.known = {frozenset(range(len(bricks))): True}

    def can_finish(self, placed):
        if placed not in self.known:
            self.known[placed] = bool(self.next_bricks(placed))
        return self.known[placed]

    def next_bricks(self, placed):
        site = Site(self.bricks[index] for index in placed)
        return {
            index
            for index, one in enumerate(self.bricks)
            if index not in placed and site.way_in(one) and self.can_finish(placed | {index})
        }
