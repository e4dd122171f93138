"""The refinement stacks that led to some commands, as the rows of one tree."""

from collections.abc import Iterable
from typing import NamedTuple

from devices.models import Command
from planning.solvers.acting.stack import Level


class Row(NamedTuple):
    depth: int
    level: Level | None = None
    command: Command | None = None


def rows_of(commands: Iterable[Command]) -> list[Row]:
    """Commands that run side by side share the levels above their branch."""
    rows, above = [], list[Level]()
    for command in sorted(commands, key=lambda command: command.stack):
        levels = [Level(*level) for level in command.stack]
        rows += [
            Row(i, level) for i, level in enumerate(levels) if levels[: i + 1] != above[: i + 1]
        ]
        rows.append(Row(len(levels), command=command))
        above = levels
    return rows
