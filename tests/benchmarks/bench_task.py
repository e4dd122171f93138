"""Speed and quality of the task planner: `python -m tests.benchmarks.bench_task [SECONDS]`.

Times are also given as multiples of a baseline measured in the same run, flat value iteration on
an order of one part, so that figures from different machines can be compared.
"""

import json
import resource
import sys
import time

from planning.solvers import hoca, rmdp
from tests.benchmarks.bench_task_storm import compare_with_storm
from tests.shared import SHARED
from tests.solvers.rmdp_cases import order
from tests.solvers.rmdp_oracle import Oracle

EARLY_S = 0.7
ROW = "{:<9} {:>15} {:>8} {:>8} {:>8} {:>9} {:>15} {:>15} {:>6}"
HEADINGS = "case", "first policy", "early", "final", "bound", "reference", "run", "restore", "kB"


def timed(function, *arguments, **keywords):
    started = time.perf_counter()
    result = function(*arguments, **keywords)
    return time.perf_counter() - started, result


def peak_mb():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )


def cases():
    for seed in range(1, 4):
        yield f"order-{seed}", order(seed), None
    folder = SHARED / "cases" / "task"
    if folder.exists():
        for name, known in json.loads((folder / "expected.json").read_text()).items():
            reference = known.get("optimal") or known["best_known"]
            yield name, rmdp.load(folder / f"{name}.json"), reference


def measure(problem, reference, time_limit, baseline_s):
    def duration(seconds):
        return f"{seconds:.2f} s {seconds / baseline_s:6.2f}x"

    first = hoca.solve(problem, time_limit, improve_for=0)
    early = hoca.solve(problem, time_limit, improve_for=EARLY_S)
    final = hoca.solve(problem, time_limit)
    if not (first.policy and early.policy and final.policy):
        return ["timeout"] + [""] * 7
    data = final.policy.to_data()
    return [
        duration(first.seconds),
        f"{early.expected_cost:.2f}",
        f"{final.expected_cost:.2f}",
        "proven" if final.optimal else f"{final.lower_bound or 0:.2f}",
        f"{reference:.2f}" if reference else "",
        duration(final.seconds),
        duration(timed(hoca.restore, problem, data)[0]),
        f"{len(json.dumps(data)) / 1000:.1f}",
    ]


def main(time_limit=30.0):
    baseline_s, _ = timed(Oracle, order(seed=1, parts=1, colours=("white", "red")))
    baseline_mb = peak_mb()
    print(f"Baseline (1x): {baseline_s:.2f} s. Costs are after {EARLY_S} s and at the end.")
    print(ROW.format(*HEADINGS))
    for name, problem, reference in cases():
        print(ROW.format(name, *measure(problem, reference, time_limit, baseline_s)), flush=True)
    print(f"Peak memory: {peak_mb():.0f} MB, {peak_mb() / baseline_mb:.1f}x the baseline's.")
    compare_with_storm()


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
