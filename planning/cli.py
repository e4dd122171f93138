"""`plan KIND FILE`: one planner on one file, with no database and no server."""

import argparse
import json
import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from planning.solvers import assembly, hoca, rmdp
from planning.solvers.documents import InputError
from planning.solvers.outcome import Progress, Status

MAX_ACTIONS_SHOWN = 1000


@dataclass
class Answer:
    status: Status
    seconds: float
    reason: str
    fields: dict[str, Any] = field(default_factory=dict)  # for a program
    lines: Callable[[], list[str]] = list  # for a person


def main(arguments: Sequence[str]) -> int:
    options = _parser().parse_args(arguments)
    progress = None if options.json else lambda line: print(line, file=sys.stderr)
    try:
        answer = PLANNERS[options.kind](options.file, options.time_limit, progress)
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    solved = answer.status is Status.SOLVED
    if options.json:
        rest = answer.fields if solved else {"reason": answer.reason}
        print(json.dumps({"status": answer.status, "seconds": answer.seconds, **rest}))
    else:
        print(f"{answer.status.capitalize()} after {answer.seconds:.2f} s.")
        print(*(answer.lines() if solved else [answer.reason]), sep="\n")
    return 0 if solved else 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("lotone plan", description="Run one planner on a file.")
    parser.add_argument("kind", choices=PLANNERS)
    parser.add_argument("file", help="task: ground RMDP .json; assembly: .json, .ldr or .mpd")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "--time-limit", type=_seconds, default=30, metavar="SECONDS", help="default: 30"
    )
    return parser


def _seconds(text: str) -> float:
    try:
        if 0 < (number := float(text)) < math.inf:
            return number
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0")


def _plan_task(path: str, time_limit: float, progress: Progress | None) -> Answer:
    problem = rmdp.load(path)
    result = hoca.solve(problem, time_limit, progress=progress)
    answer = Answer(result.status, result.seconds, result.reason)
    if policy := result.policy:
        names = ("expected_cost", "goal_probability", "optimal")
        answer.fields = {name: getattr(result, name) for name in names}
        answer.lines = lambda: [
            f"Expected cost: {result.expected_cost:.2f}" + " (optimal)" * result.optimal,
            f"Goal probability: {result.goal_probability:.6g}",
            "The likeliest actions:",
            *_numbered(_likeliest_actions(problem, policy)),
        ]
    return answer


def _likeliest_actions(problem: rmdp.Problem, policy: hoca.Policy) -> list[str]:
    """Follow each action's likeliest outcome that leads somewhere new."""
    actions = {action.name: action for action in problem.actions}
    state, seen, names = problem.init, [problem.init], []
    try:
        while len(names) < MAX_ACTIONS_SHOWN and (name := policy.action(state)):
            names.append(name)
            outcomes = sorted(actions[name].outcomes, key=lambda outcome: -outcome.p)
            fresh = [state | o.set for o in outcomes if o.p and state | o.set not in seen]
            if not fresh:
                break
            seen.append(state := fresh[0])
    except hoca.DeadEnd:
        names.append("(a dead end)")
    return names


def _plan_assembly(path: str, time_limit: float, progress: Progress | None) -> Answer:
    model = assembly.load(path)
    result = assembly.solve(model, time_limit, progress=progress)
    bricks = [brick.to_data() for brick in model.bricks]
    steps = [step.to_data() for step in result.steps]
    return Answer(
        result.status,
        result.seconds,
        result.reason,
        {"bricks": bricks, "steps": steps, "states": result.states},
        lambda: [
            f"{len(bricks)} bricks in {len(steps)} steps; {result.states} states expanded.",
            *_numbered([_describe(step, bricks[step["bricks"][0]]) for step in steps]),
        ],
    )


def _describe(step: dict[str, Any], brick: dict[str, Any]) -> str:
    if step["action"] == "pick":
        return f"pick {brick['color']} {brick['part']}"
    side = " from below" if step["direction"] == "up" else ""
    return f"place it at x {brick['x']}, y {brick['y']}, z {brick['z']}{side}"


def _numbered(lines: list[str]) -> list[str]:
    return [f"{number:5}. {line}" for number, line in enumerate(lines, 1)]


PLANNERS = {"task": _plan_task, "assembly": _plan_assembly}
