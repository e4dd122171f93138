"""Workspaces of the paper's sizes, with seeded variety."""

from random import Random

from planning.solvers import teams

STAGES = (
    [("cut", ["wet"]), ("carve", ["wet", "dry"]), ("assemble", ["wet", "dry"])],
    [("black", ["wet"]), ("colour", ["wet"]), ("stamp", ["wet", "dry"])],
)
GRIDS = {15: ["LLLLL", ".....", "#.#PP"], 24: ["LLLLLLLL", "........", ".#..#.PP"]}
CREWS = {2: "wc", 3: "wdc", 4: "wwdc", 6: "wwddcc", 9: "wwwdddccc"}
TYPES = {"w": "wet", "d": "dry", "c": "charger"}


def workspace(number, squares, robots, crew=None, seed=0):
    """Robots start anywhere, and workers with any end-effector that is of use to them."""
    luck, grid, stages = Random(f"{seed}/{number}"), GRIDS[squares], STAGES[number % 2]
    free = [(x, y) for y, row in enumerate(grid) for x, mark in enumerate(row) if mark != "#"]
    members = {}
    for mark, at in zip(crew or CREWS[robots], luck.sample(free, robots), strict=True):
        tools = [name for name, workers in stages if TYPES[mark] in workers]
        member = {"type": TYPES[mark], "at": at, "tool": luck.choice(tools or [None])}
        members[f"r{number}-{len(members)}"] = member
    return {
        "name": f"team{number}",
        "line": f"line{number}",
        "grid": grid,
        "stages": [{"name": name, "tool": name, "workers": workers} for name, workers in stages],
        "robots": members,
    }


def factory(workspaces, pieces, **settings):
    """A site and its situation, with so many pieces for each team."""
    site = teams.Site(teams=workspaces, time_limit_s=60, **settings)
    return site, teams.Situation.at_start(site).with_work(dict(zip(site.team, pieces, strict=True)))
