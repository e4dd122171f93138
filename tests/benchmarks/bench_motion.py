"""The arm planner against SciPy's Dijkstra on the whole grid, and the coverage of polishing paths.

Run alone, as `python -m tests.benchmarks.bench_motion [--quick]`.
"""

import json
import math
import multiprocessing
import resource
import sys
import time

import numpy as np

from planning.solvers import arm, polishing
from planning.solvers.arm.collision import Hazards
from planning.solvers.arm.level import Level
from planning.solvers.outcome import Budget
from tests.shared import SHARED

SCENES = {"clutter": 5, "wall": 2, "gap": 4}


def hierarchy(data, method=arm.Method.HIERARCHICAL):
    scene, started = arm.Scene(**data), time.process_time()
    result = arm.solve(scene, 600, method=method)
    seconds = time.process_time() - started
    return seconds, result, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def baseline(data):
    """It gets the planner's own collision checks, clusters and all, so only the search differs."""
    from tests.motion import arm_oracle

    scene, started = arm.Scene(**data), time.process_time()
    level = Level(scene, Hazards(scene), 1, Budget(600))
    inside = tuple(slice(1, 1 + count) for count in arm_oracle.grid_of(data).shape[:3])
    is_clear = level.are_clear(np.arange(level.size)).reshape(level.shape)[inside]
    best = arm_oracle.optimum(data, is_clear)
    return time.process_time() - started, best


def apart(function, *arguments):
    """In a new process, whose peak memory is its own."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(function, arguments)


def arm_paths(quick):
    from tests.motion import arm_oracle

    scenes = {
        f"{kind} {seed}": arm_oracle.random_scene(kind, seed, 1)
        for kind, count in SCENES.items()
        for seed in range(count)
    }
    if (sample := SHARED / "cases/arm/clutter.json").exists():
        scenes = {"reference clutter": json.loads(sample.read_text()), **scenes}
    for name, data in list(scenes.items())[: 1 if quick else None]:
        (seconds, result, megabytes), (slow, best) = apart(hierarchy, data), apart(baseline, data)
        assert (result.status == "solved") == (best < math.inf)
        length = result.path_deg and arm_oracle.length_of(data, result.path_deg)
        print(
            f"{name}: {seconds:.2f} s against {slow:.1f} s, {slow / seconds:.1f} x (target 10); "
            f"{megabytes:.0f} MB (limit 500); "
            + (f"{length / best - 1:.2%} over the optimum (limit 2%)" if length else "infeasible")
        )
    name, data = next(iter(scenes.items()))
    print(f"Flat value iteration on {name}: {apart(hierarchy, data, arm.Method.FLAT)[0]:.1f} s")


def polishing_paths(quick):
    import trimesh

    from tests.motion.polish_oracle import coverage, farthest_off

    files = [
        f
        for f in (SHARED / "data/meshes").glob("*/*")
        if f.suffix.lower() in (".stl", ".obj", ".3mf")
    ]
    for file in sorted(files)[: 1 if quick else None]:
        mesh = polishing.load(file)
        result = polishing.solve(mesh)
        area = trimesh.load_mesh(file, process=False).submesh([list(result.faces)], append=True)
        area.apply_scale(polishing.MM_PER_UNIT[mesh.units])
        given = area, result.path.model_dump()["waypoints"], result.path.tool.radius_mm
        print(
            f"{file.name}: {result.seconds:.2f} s; {coverage(*given):.2%} of the area covered "
            f"(target 98%); at most {farthest_off(*given) * given[2]:.1e} mm off it"
        )


if __name__ == "__main__":
    arm_paths("--quick" in sys.argv)
    polishing_paths("--quick" in sys.argv)
