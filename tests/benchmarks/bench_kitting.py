"""RAE-Plan against plain RAE: python -m tests.benchmarks.bench_kitting

Both run each random trial, with the same faulty parts and the same luck. A run fails if the judge
has a complaint, such as an empty slot for which a sound part lay in a bin or came by on the belt.
RAE with an arbitrary choice, as the textbook has it, shows how much the fixed order is worth.
"""

import argparse
import json
import time
from random import Random

import numpy as np

from devices.simulation.kitting.runner import Run
from tests.kitting.judge import judge
from tests.kitting.trials import rae_plan, random_trial

RESAMPLES = 5000


def measure(data, trial, chooser):
    """The time of the last departure, whether it failed, parts shipped, and processor time."""
    started = time.process_time()
    run = Run(trial, chooser).finish()
    cpu_s, shipments = time.process_time() - started, run.simulator.world.shipments
    seconds = trial.time_limit_s if run.stopped else shipments[-1].time
    return seconds, bool(judge(data, run)), sum(len(s.pieces) for s in shipments), cpu_s


def arbitrary(seed):
    luck = Random(seed)
    return lambda task, candidates: luck.choice(candidates)


def estimate(statistic, *columns):
    """A statistic of the columns' means, with a 95% bootstrap interval that keeps runs paired."""
    runs = len(columns[0])
    picks = np.random.default_rng(0).integers(runs, size=(RESAMPLES, runs))
    interval = np.percentile(statistic(*(c[picks].mean(axis=1) for c in columns)), [2.5, 97.5])
    value = statistic(*(column.mean() for column in columns))
    return {"mean": round(value, 2), "95%": interval.round(2).tolist()}


def summary(seconds, failed, parts, cpu_s):
    return {
        "simulated_s": estimate(lambda mean: mean, seconds),
        "failed_runs": int(failed.sum()),
        "parts_shipped": int(parts.sum()),
        "cpu_s_per_run": round(cpu_s.mean(), 3),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--first-seed", type=int, default=1000)
    parser.add_argument("--rollouts", type=int, default=12, help="at most, for each choice")
    options = parser.parse_args()
    unordered, plain, planned = [], [], []
    for seed in range(options.first_seed, options.first_seed + options.runs):
        data, trial = random_trial(seed)
        unordered.append(measure(data, trial, arbitrary(seed)))
        plain.append(measure(data, trial, None))
        planned.append(measure(data, trial, rae_plan(seed, options.rollouts)))
    unordered, plain, planned = (np.array(runs).T for runs in (unordered, plain, planned))
    results = {
        "arbitrary": summary(*unordered),
        "rae": summary(*plain),
        "rae-plan": summary(*planned),
        "time_saved_percent": estimate(lambda a, b: 100 * (1 - b / a), plain[0], planned[0]),
        "more_failures_per_100": estimate(lambda a, b: 100 * (b - a), plain[1], planned[1]),
    }
    for name, result in (vars(options) | results).items():
        print(f"{name}: {json.dumps(result)}")


if __name__ == "__main__":
    main()
