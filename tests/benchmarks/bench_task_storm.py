"""The task planner against the Storm model checker: `python -m tests.benchmarks.bench_task_storm`.

Needs `stormpy` 2, which is no dependency of the project. Times are of the processor.
"""

import re
import tempfile
import time
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from planning.solvers import hoca, rmdp
from tests.shared import SHARED


def to_prism(problem):
    """Goal states get no commands, so Storm explores no further than the planner must."""
    numbers = {name: number for number, name in enumerate(problem.variables)}

    def spell(facts, prime=""):
        parts = (
            f"(v{numbers[n]}{prime}={problem.variables[n].index(v)})" for n, v in facts.items()
        )
        return " & ".join(parts) or "true"

    lines = ["mdp", f"formula done = {spell(problem.goal)};", "module cell"]
    for name, values in problem.variables.items():
        lines.append(
            f"v{numbers[name]}: [0..{len(values)}] init {values.index(problem.init[name])};"
        )
    for number, action in enumerate(problem.actions):
        updates = " + ".join(f"{o.p}: {spell(o.set, prime=chr(39))}" for o in action.outcomes)
        lines.append(f"[a{number}] !done & {spell(action.pre)} -> {updates};")
    costs = (f"[a{number}] true: {action.cost};" for number, action in enumerate(problem.actions))
    return "\n".join([*lines, "endmodule", 'label "goal" = done;', "rewards", *costs, "endrewards"])


def storm_answer(problem):
    """The least expected cost by Storm's default sparse engine, its states, and its seconds."""
    stormpy = import_module("stormpy")
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "cell.prism").write_text(to_prism(problem))
        program = stormpy.parse_prism_program(str(path))
    query = stormpy.parse_properties('Rmin=? [F "goal"]', program)
    started = time.process_time()
    model = stormpy.build_model(program, query)
    cost = stormpy.model_checking(model, query[0]).get_value(model.initial_states[0])
    return cost, model.nr_states, time.process_time() - started


def gains(problem):
    """The time and the cost of each policy that the planner reports."""
    found, started = [], time.process_time()

    def note(line):
        found.append((time.process_time() - started, float(re.search(r"cost ([\d.]+)", line)[1])))

    hoca.solve(problem, progress=note)
    return found


def compare_with_storm():
    if not find_spec("stormpy"):
        return print("Storm comparison skipped: stormpy is not installed.")
    if not (path := SHARED / "cases" / "task" / "paper-2.json").exists():
        return print("Storm comparison skipped: the reference cases are absent.")
    problem = rmdp.load(path)
    optimum, states, storm_s = storm_answer(problem)
    print(f"Storm on paper-2: {optimum:.4f} over {states:,} states in {storm_s:.2f} s.")
    for seconds, cost in gains(problem):
        excess = f"{cost / optimum - 1:+.2%}"
        print(f"  {cost:.2f} ({excess}) after {seconds:.3f} s, {storm_s / seconds:.0f}x sooner")
    return None


if __name__ == "__main__":
    compare_with_storm()
