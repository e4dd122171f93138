"""Each kind of domain on random maps: `python -m tests.benchmarks.bench_task_domains [SEED...]`.

Orders have three parts. The baseline, which also gives the optimum, is flat value iteration.
"""

import sys
import time

from planning.solvers import hoca
from tests.solvers.rmdp_cells import KINDS, cell_order
from tests.solvers.rmdp_oracle import least_certain_cost

ROW = "{:<13} {:>4} {:>8} {:>8} {:>8} {:>8} {:>7}"


def measure(problem):
    started = time.process_time()
    optimum = least_certain_cost(problem)
    baseline_s = time.process_time() - started
    result = hoca.solve(problem, 30, clock=time.process_time)
    return [
        f"{optimum:.2f}",
        f"{result.expected_cost / optimum - 1:+.2%}",
        f"{result.lower_bound / optimum:.0%}",
        f"{result.seconds:.1f} s",
        f"{result.seconds / baseline_s:.1f}x",
    ]


def main(seeds):
    print(ROW.format("kind", "seed", "optimum", "excess", "bound", "run", "ratio"))
    for first in seeds:
        for seed, kind in enumerate(KINDS, first):
            problem = cell_order(kind, seed, parts=3, junctions=3)
            print(ROW.format(kind, seed, *measure(problem)), flush=True)


if __name__ == "__main__":
    main(list(map(int, sys.argv[1:])) or [100, 200])
