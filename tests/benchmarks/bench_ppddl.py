"""Speed and memory on PPDDL: `python -m tests.benchmarks.bench_ppddl [SECONDS]`.

Each problem runs in a process of its own. The baseline is the first, a small generated problem.
"""

import multiprocessing
import sys

from planning.solvers import ppddl
from tests.benchmarks.bench_task import peak_mb
from tests.shared import SHARED
from tests.solvers.test_ppddl_exchange import PUBLISHED

ROW = "{:<44} {:>8} {:>10} {:>11} {:>8} {:>16} {:>14}"

ERRANDS = """(define (domain errands) (:predicates (at ?x) (next ?x ?y) (paid ?x) (broken))
  (:action pay :parameters (?x) :precondition (and (at ?x) (not (paid ?x))) :effect (paid ?x))
  (:action go :parameters (?x ?y) :precondition (and (at ?x) (next ?x ?y) (not (broken)))
    :effect (and (not (at ?x)) (at ?y) (probabilistic 0.01 (broken)))))"""


def errands(stops):
    """A line of stops that may each be paid or not. Only a breakdown can stop the whole tour."""
    names = [f"s{number}" for number in range(stops)]
    roads = "".join(f"(next s{number} s{number + 1})" for number in range(stops - 1))
    problem = f"""(define (problem tour) (:domain errands) (:objects {" ".join(names)})
      (:init (at s0) {roads}) (:goal (and (not (broken)) (forall (?x) (paid ?x)))))"""
    return f"errands-{stops}", (ERRANDS, problem), 0.99 ** (stops - 1)


def cases():
    yield from map(errands, (14, 18))
    for path in sorted(SHARED.glob("data/ppddl/qvbs/*/*.pddl")):
        if not path.name.endswith("domain.pddl"):
            name, domain = f"{path.parent.name}/{path.stem}", next(path.parent.glob("*domain.pddl"))
            yield name, (domain.read_text(), path.read_text()), PUBLISHED.get(name, (0, None))[1]


def measure(texts, time_limit):
    result = ppddl.solve(ppddl.parse(*texts), time_limit)
    return result.status, result.states, result.goal_probability, result.seconds, peak_mb()


def main(time_limit=30.0):
    print(ROW.format("problem", "status", "states", "probability", "error", "time", "memory"))
    baseline = None
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for name, texts, known in cases():
            status, states, probability, seconds, mb = pool.apply(measure, (texts, time_limit))
            baseline = baseline or (seconds, mb)
            cells = [
                f"{states:,}",
                f"{probability:.8f}" if probability else "",
                f"{abs(probability - known):.0e}" if probability and known else "",
                f"{seconds:.2f} s {seconds / baseline[0]:6.1f}x",
                f"{mb:.0f} MB {mb / baseline[1]:4.1f}x",
            ]
            print(ROW.format(name[:44], status, *cells), flush=True)


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
