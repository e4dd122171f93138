"""Speed of assembly planning: python -m tests.benchmarks.bench_assembly

Each ratio is against a small baseline of the same run, so that machines can be compared.
"""

import json
import multiprocessing
import re
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from statistics import mean

from planning.solvers import assembly
from planning.solvers.documents import InputError
from tests.shared import CHECKOUT, SHARED
from tests.solvers.brick_models import (
    BRICKS,
    PLATES,
    SLOPES,
    TILES,
    brick,
    pyramid,
    tangle,
    tower,
)

UPRIGHT = "1 0 0 0 1 0 0 0 1"
RUNS, CAP_S, MAX_CAPPED = 10, 5, 2
# With the mean seconds that Nägele et al. report. Their sixth experiment was stopped unfinished.
EXPERIMENTS = (
    ("#1 single grasp, bottom-up", {}, 0.281),
    ("#2 single grasp", {"bottom_up": False}, 368.477),
    ("#3 multi-grasp, bottom-up", {"multi_grasp": True}, 0.389),
    ("#4 multi-grasp", {"multi_grasp": True, "bottom_up": False}, 1.005),
    ("#5 two robots", {"robots": 2}, 9.112),
    ("#6 no deadlock prediction", {"predict_deadlocks": False}, 1800),
)


def fastest(work, *arguments):
    """The least processor time of several runs, or of one that is long, and a result."""
    times = []
    while sum(times) < (0.3 if len(times) >= 5 else 2):
        started = time.process_time()
        result = work(*arguments)
        times.append(time.process_time() - started)
    return min(times), result


def as_json(bricks):
    return json.dumps({"bricks": bricks}).encode(), "model.json"


def as_ldraw(bricks):
    """For 2 x 2 bricks only."""
    lines = (f"1 4 {20 * b['x']} {-8 * b['z']} {20 * b['y']} {UPRIGHT} 3003.dat" for b in bricks)
    return "\n".join(lines).encode(), "model.ldr"


def bomb(leaf):
    levels = (f"0 FILE {n}\n" + f"1 4 0 0 0 {UPRIGHT} {n + 1}\n" * 10 for n in range(30))
    return ("".join(levels) + f"0 FILE 30\n{leaf}").encode(), "bomb.mpd"


def models():
    yield "pyramid, LDraw", as_ldraw(pyramid(20))
    yield "pyramid, LDraw", as_ldraw(pyramid(31))
    yield "tower", as_json(tower(10_000))
    yield "tangle", as_json(tangle(300, seed=1))
    yield "tangle", as_json(tangle(10_000, seed=1))
    yield "tangle, tiles and slopes", as_json(tangle(10_000, 1, BRICKS + PLATES + TILES + SLOPES))


def refusals():
    yield "sub-model bomb", bomb(f"1 4 0 0 0 {UPRIGHT} 3003.dat")
    yield "bomb of empty sub-models", bomb("")
    yield "dx of a billion", as_json([brick(0, 0, 0, dx=10**9)])
    yield "100,000 bricks, JSON", as_json(tower(100_000))
    yield "100,000 bricks, LDraw", as_ldraw(tower(100_000))


def refuse(data, name):
    with suppress(InputError):
        assembly.read(data, name)
        raise AssertionError(f"{name} was accepted")


def plan(model, time_limit=30, **settings):
    """Without stability checks, unless they are asked for."""
    settings = assembly.Settings(**{"stability_s": 0} | settings)
    return assembly.solve(model, time_limit, settings=settings)


def experiment(house, switches):
    """The mean seconds and states of the published search, and how many runs met the cap."""
    results = []
    for seed in range(RUNS):
        results.append(plan(house, CAP_S, search="published", seed=seed, **switches))
        if sum(not result.steps for result in results) == MAX_CAPPED:
            break
    capped = sum(not result.steps for result in results)
    means = mean(r.seconds for r in results), mean(r.states for r in results)
    return *means, f"{capped} of {len(results)}"


def table_2(house):
    print(f"{'Table 2: the house':34}{'States':>9}{'ms':>9}{'Against #1':>12}{'Paper':>9}  Capped")
    first_s = None
    for label, switches, paper_s in EXPERIMENTS:
        seconds, states, capped = experiment(house, switches)
        first_s = first_s or seconds
        ratios = f"{seconds / first_s:11.1f}x{paper_s / EXPERIMENTS[0][2]:8.1f}x"
        print(f"{label:34}{states:9,.0f}{1000 * seconds:9.1f}{ratios}  {capped}")
    # Like against like: the best time of each seed, against the default's best time.
    published = (partial(plan, house, search="published", seed=seed) for seed in range(RUNS))
    published_s = mean(fastest(work)[0] for work in published)
    default_s, result = fastest(plan, house)
    print(f"{'The default':34}{result.states:9}{1000 * default_s:9.1f}")
    print(f"The default is {published_s / default_s:.1f}x as fast as #1 (target: at least 10x)")


def robots(house):
    print(f"\n{'Robots':8}{'Planning':>10}{'Build time':>12}  (targets for two: 3x and 0.65x)")
    one_s, one = fastest(plan, house)
    for count in (2, 4):
        seconds, result = fastest(partial(plan, house, robots=count))
        print(f"{count:<8}{seconds / one_s:9.1f}x{result.build_s / one.build_s:11.2f}x")


def scale(house):
    heads = f"{'Bricks':>8}{'States':>8}{'Read ms':>10}{'Plan ms':>10}"
    print(f"\n{'Model':26}{heads}  Planning per brick (target for 2,870: 3x)")
    baseline_s = None
    for label, file in [("house (baseline)", as_json(house.to_data()["bricks"])), *models()]:
        read_s, model = fastest(assembly.read, *file)
        plan_s, result = fastest(plan, model)
        assert result.steps, result.reason
        count, times = len(model.bricks), f"{1000 * read_s:10.1f}{1000 * plan_s:10.1f}"
        baseline_s = baseline_s or plan_s / count
        print(f"{label:26}{count:8,}{result.states:8,}{times}{plan_s / count / baseline_s:10.1f}x")


def whole_run(file):
    """Seconds and peak megabytes of a process that reads and plans with the default settings."""
    result = assembly.solve(assembly.read(*file))
    assert result.steps, result.reason
    status = Path("/proc/self/status").read_text()  # getrusage would count the parent's peak
    return time.process_time(), int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1000


def memory(house):
    print(f"\n{'Whole process':26}{'s':>8}{'MB':>8}  Against the house (targets: 30 s, 1,000 MB)")
    baseline = None
    for label, bricks in (
        ("house (baseline)", house.to_data()["bricks"]),
        ("pyramid of 10,416", pyramid(31)),
        ("tangle of 10,000", tangle(10_000, seed=1)),
    ):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            seconds, megabytes = pool.apply(whole_run, [as_json(bricks)])
        baseline = baseline or (seconds, megabytes)
        ratios = f"{seconds / baseline[0]:8.1f}x{megabytes / baseline[1]:7.1f}x"
        print(f"{label:26}{seconds:8.1f}{megabytes:8.0f}{ratios}")


def refusing(house):
    print(f"\n{'Refusal':26}{'ms':>8}  Against planning the house")
    baseline_s, _ = fastest(plan, house)
    for label, file in refusals():
        seconds, _ = fastest(refuse, *file)
        print(f"{label:26}{1000 * seconds:8.1f}{seconds / baseline_s:10.1f}x")


if __name__ == "__main__":
    house_file = SHARED / "cases/bricks/house.json"
    if not house_file.exists():
        house_file = CHECKOUT / "factory/demo/house.json"
    for report in (table_2, robots, scale, memory, refusing):
        report(assembly.load(house_file))
