"""Speed of assembly planning: python -m tests.benchmarks.bench_assembly

Each ratio is against a small baseline of the same run, so that machines can be compared.
"""

import json
import time
from contextlib import suppress

from planning.solvers import assembly
from planning.solvers.documents import InputError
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


def fastest(work, *arguments):
    """The least processor time of the runs that fit in a third of a second, and a result."""
    times = []
    while sum(times) < 0.3:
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
    yield "pyramid (baseline)", as_json(pyramid(4))
    yield "pyramid, LDraw", as_ldraw(pyramid(20))
    yield "pyramid, LDraw", as_ldraw(pyramid(38))
    yield "tower", as_json(tower(20_000))
    yield "tangle", as_json(tangle(300, seed=1))
    yield "tangle", as_json(tangle(10_000, seed=1))
    yield "tangle", as_json(tangle(20_000, seed=1))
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


def main():
    print(f"{'Model':26}{'Bricks':>8}{'States':>8}{'Read ms':>10}{'Plan ms':>10}  Per brick")
    baseline_s = baseline_bricks = None
    for label, file in models():
        read_s, model = fastest(assembly.read, *file)
        plan_s, result = fastest(assembly.solve, model)
        assert result.steps, result.reason
        count, total_s = len(model.bricks), read_s + plan_s
        baseline_s, baseline_bricks = baseline_s or total_s, baseline_bricks or count
        ratio = (total_s / count) / (baseline_s / baseline_bricks)
        times = f"{1000 * read_s:10.1f}{1000 * plan_s:10.1f}"
        print(f"{label:26}{count:8,}{result.states:8,}{times}{ratio:10.1f}x")
    print(f"\n{'Refusal':26}{'ms':>8}  Against the whole baseline")
    for label, file in refusals():
        seconds, _ = fastest(refuse, *file)
        print(f"{label:26}{1000 * seconds:8.1f}{seconds / baseline_s:10.1f}x")


if __name__ == "__main__":
    main()
