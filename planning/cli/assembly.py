"""Plan the assembly of a brick model."""

from argparse import ArgumentParser, Namespace
from typing import Any

from planning.cli.answer import Answer, numbered
from planning.solvers import assembly
from planning.solvers.outcome import Progress


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", help=f"a model, as {', '.join(assembly.EXTENSIONS)}")


def plan(options: Namespace, progress: Progress | None) -> Answer:
    model = assembly.load(options.file)
    result = assembly.solve(model, options.time_limit, progress=progress)
    bricks = [brick.to_data() for brick in model.bricks]
    steps = [step.to_data() for step in result.steps]
    return Answer(
        result.status,
        result.seconds,
        result.reason,
        {"bricks": bricks, "steps": steps, "states": result.states},
        lambda: [
            f"{len(bricks)} bricks in {len(steps)} steps; {result.states} states expanded.",
            *numbered([_describe(step, bricks[step["bricks"][0]]) for step in steps]),
        ],
    )


def _describe(step: dict[str, Any], brick: dict[str, Any]) -> str:
    if step["action"] == "pick":
        return f"pick {brick['color']} {brick['part']}"
    side = " from below" if step["direction"] == "up" else ""
    return f"place it at x {brick['x']}, y {brick['y']}, z {brick['z']}{side}"
