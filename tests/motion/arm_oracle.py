"""Random scenes, and a judge of arm paths that shares nothing with the planner."""

import itertools
import random

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

PAPER = {
    "links_mm": [0, 1500, 2400],
    "limits_deg": [[0, 120], [30, 150], [210, 330]],
    "step_deg": 1,
    "start_deg": [0, 150, 210],
    "goal_deg": [120, 30, 330],
    "margin_mm": 50,
    "obstacles": [],
}


def joints(scene, poses):
    column, upper, fore = scene["links_mm"]
    turn, lift, bend = np.radians(np.reshape(poses, (-1, 3))).T
    reach = np.cumsum([0 * lift, upper * np.cos(lift), fore * np.cos(lift + bend)], axis=0)
    height = np.cumsum(
        [column + 0 * lift, upper * np.sin(lift), fore * np.sin(lift + bend)], axis=0
    )
    return np.stack([reach * np.cos(turn), reach * np.sin(turn), height], axis=-1)


def distance(obstacle, points):
    if sphere := obstacle.get("sphere"):
        return np.linalg.norm(points - sphere["center"], axis=-1) - sphere["radius"]
    box = obstacle["box"]
    return np.linalg.norm(points - np.clip(points, box["min"], box["max"]), axis=-1)


def clearance(scene, poses, points_per_link=200):
    shoulder, elbow, tool = joints(scene, poses)
    shares = np.linspace(0, 1, points_per_link)[:, None, None]
    least = np.full(len(tool), np.inf)
    for (a, b), obstacle in itertools.product(
        [(shoulder, elbow), (elbow, tool)], scene["obstacles"]
    ):
        least = np.minimum(least, distance(obstacle, a + shares * (b - a)).min(axis=0))
    return least


def length_of(scene, path):
    """Of a path that keeps every rule."""
    path, (low, high) = np.array(path), np.transpose(scene["limits_deg"])
    assert np.allclose(path[[0, -1]], [scene["start_deg"], scene["goal_deg"]])
    assert ((low - 1e-9 <= path) & (path <= high + 1e-9)).all()
    assert np.abs(np.diff(path, axis=0)).max(initial=0) <= scene["step_deg"] + 1e-9
    assert clearance(scene, path).min() >= scene["margin_mm"] - 1e-6
    return np.linalg.norm(np.diff(joints(scene, path)[2], axis=0), axis=1).sum()


def grid_of(scene):
    step = scene["step_deg"]
    axes = [np.arange(low, high + 1e-9, step) for low, high in scene["limits_deg"]]
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)


def optimum(scene, is_clear=None):
    """SciPy's Dijkstra on the whole grid. Infinite if there is no path."""
    grid = grid_of(scene)
    shape, poses = grid.shape[:3], grid.reshape(-1, 3)
    if is_clear is None:
        batches = np.array_split(poses, 1 + len(poses) // 2000)
        is_clear = np.concatenate([clearance(scene, b, 49) for b in batches]) >= scene["margin_mm"]
    tool, clear = joints(scene, poses)[2].reshape(*shape, 3), is_clear.reshape(shape)
    number = np.arange(len(poses), dtype=np.int32).reshape(shape)
    costs, targets = np.zeros((13, *shape)), np.zeros((13, *shape), np.int32)
    for index, move in enumerate(list(itertools.product((-1, 0, 1), repeat=3))[14:]):
        here, there = (
            tuple(
                slice(max(0, -d * way), n - max(0, d * way))
                for d, n in zip(move, shape, strict=True)
            )
            for way in (1, -1)
        )
        way = tool[here] - tool[there]
        travel = np.sqrt(np.einsum("...i,...i", way, way)) + 1e-9
        costs[index][here], targets[index][here] = (
            travel * (clear[here] & clear[there]),
            number[there],
        )
    costs, targets = costs.reshape(13, -1).T, targets.reshape(13, -1).T
    is_edge = costs > 0
    starts = np.append(0, is_edge.sum(axis=1).cumsum()).astype(np.int32)
    graph = csr_array((costs[is_edge], targets[is_edge], starts), (len(poses),) * 2)
    start, goal = (
        np.abs(poses - scene[end]).sum(axis=1).argmin() for end in ("start_deg", "goal_deg")
    )
    return dijkstra(graph, directed=False, indices=start)[goal]


def box(low, high):
    return {"box": {"min": [float(v) for v in low], "max": [float(v) for v in high]}}


def _clutter(luck, scene, count=8):
    for _ in range(count):
        middle = joints(scene, _pose(luck, scene))[2, 0]
        size = luck.uniform(0.04, 0.11) * sum(scene["links_mm"][1:])
        sphere = {"sphere": {"center": middle.tolist(), "radius": size}}
        yield luck.choice([sphere, box(middle - size, middle + size)])


def _wall(luck, scene):
    """Thin, across the arm's turn, and open only above or beyond."""
    reach = sum(scene["links_mm"][1:])
    near, top = luck.uniform(0.1, 0.5) * reach, luck.uniform(0.2, 0.8) * reach
    yield box([-5, near, -2 * reach], [5, 2 * reach, top])


def _gap(luck, scene):
    """A wall with a slit that is little wider than the margins."""
    reach = sum(scene["links_mm"][1:])
    near, sill = (
        luck.uniform(0.15, 0.35) * reach,
        scene["links_mm"][0] + luck.uniform(0.1, 0.5) * reach,
    )
    slit = 2 * scene["margin_mm"] + luck.uniform(0.02, 0.15) * reach
    yield box([-10, near, -2 * reach], [10, 2 * reach, sill])
    yield box([-10, near, sill + slit], [10, 2 * reach, 2 * reach])


KINDS = {"clutter": _clutter, "wall": _wall, "gap": _gap}


def random_scene(kind, seed, step_deg):
    """With its own links, and a clear start and goal on either side of the plane x = 0."""
    luck = random.Random(f"{kind}/{seed}")
    while True:
        links = [luck.choice([0, 400]), luck.uniform(900, 1600), luck.uniform(1200, 2400)]
        low = luck.choice([0, 30])
        limits = [[24, 144], [low, low + 120], [210, 330]]
        scene = PAPER | {"links_mm": links, "limits_deg": limits, "step_deg": step_deg}
        scene["margin_mm"] = luck.choice([50, 80]) + 25 * (step_deg - 1)  # or a step jumps a wall
        scene["obstacles"] = list(KINDS[kind](luck, scene))
        ends = [_pose(luck, scene) for _ in range(2)]
        ends[0][0], ends[1][0] = limits[0]
        if clearance(scene, ends).min() > scene["margin_mm"] + 1:
            return scene | {"start_deg": ends[0], "goal_deg": ends[1]}


def _pose(luck, scene):
    step = scene["step_deg"]
    return [
        low + step * luck.randint(0, int((high - low) / step)) for low, high in scene["limits_deg"]
    ]
