"""`plan schedule` on Brandimarte's shops against PyJobShop's default, and on 1,000 jobs.

Run alone, as `python -m tests.benchmarks.bench_schedule [FILE ...]`. Both solvers stop as soon as
they have proven an optimum. Without files it takes those under LOTONE_SHARED.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from random import Random
from statistics import fmean

import pyjobshop

from tests.shared import SHARED
from tests.solvers import shop_check

# From flexible-jobshop/solutions/bks.json of ScheduleOpt/benchmarks.
BEST_KNOWN = {"mk01": 40, "mk03": 204, "mk05": 172, "mk07": 139, "mk09": 307, "mk11": 609}
BEST_KNOWN |= {"mk13": 390, "mk15": 333}


def ours(path, limit_s):
    """The checked makespan, the planning time, and the lower bound."""
    command = [sys.executable, "-m", "factory", "plan", "schedule", str(path), "--json"]
    answer = json.loads(subprocess.check_output([*command, "--time-limit", str(limit_s)]))
    makespan = shop_check.makespan(shop_check.read(path.read_text()), answer["operations"])
    return makespan, answer["seconds"], answer["lower_bound"]


def theirs(path, limit_s):
    model, machines = pyjobshop.Model(), {}
    for operations in shop_check.read(path.read_text()):
        job, before = model.add_job(), None
        for times in operations:
            task = model.add_task(job)
            for machine, duration in times.items():
                if machine not in machines:
                    machines[machine] = model.add_machine()
                model.add_mode(task, machines[machine], duration)
            if before:
                model.add_end_before_start(before, task)
            before = task
    started = time.monotonic()
    return model.solve(time_limit=limit_s, display=False).objective, time.monotonic() - started


def compare(paths, limit_s):
    gaps, ratios = [], []
    for path in paths:
        (own, own_s, _), (other, other_s) = ours(path, limit_s), theirs(path, limit_s)
        best = BEST_KNOWN.get(path.stem.lower())
        gaps += [(own / best - 1, other / best - 1)] if best else []
        ratios.append(own / other)
        print(
            f"{path.name}: {own} in {own_s:.1f} s; PyJobShop {other:.0f} in {other_s:.1f} s; "
            f"best known {best or 'not listed'}",
            flush=True,
        )
    if gaps:
        own, other = map(fmean, zip(*gaps, strict=True))
        print(f"Mean above the best known: {own:.2%} (target 3%); PyJobShop {other:.2%}")
    print(f"Mean makespan over PyJobShop's: {fmean(ratios):.4f} (target 1 or less)")


def thousand_jobs(limit_s):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "thousand.txt")
        path.write_text(shop_check.write(shop_check.random_jobs(Random(0), 1000, 20, 5, 4), 20))
        makespan, seconds, bound = ours(path, limit_s)
    print(
        f"1,000 jobs of 5 operations on 20 machines: {makespan:,} in {seconds:.1f} s of "
        f"{limit_s:g} s, {makespan / bound - 1:.1%} above the lower bound"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--quick", action="store_true", help="two files, and 4 s")
    options = parser.parse_args()
    files = options.files or sorted(SHARED.glob("data/fjsp/schedulinglab/mk*.txt"))
    seconds = 4 if options.quick else options.time_limit
    compare(files[-2:] if options.quick else files, seconds)
    if not options.files:
        thousand_jobs(seconds)
