"""The commands that devices were seen to carry out, beside what the engineer had stated."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from django.db.models import QuerySet

from devices.models import Command
from planning.models import Cell, CellRevision
from planning.solvers.rmdp.experience import Odds
from planning.solvers.rmdp.lifted import DONE

_REVISION = "job__assignment__plan__cell_revision"


class Statement(NamedTuple):
    """What a revision says of one function of a device."""

    odds: Odds
    seconds: tuple[float, ...] = ()  # of each action that calls it; none for a step of a design
    speed: float = 0
    pace: float = 1  # what plans multiply the stated duration by


class Try(NamedTuple):
    device: str
    function: str
    outcome: str
    took_s: float
    stated_s: float
    statement: Statement
    created_at: datetime
    ended_at: datetime


def seen_through(cell: Cell) -> QuerySet[Command]:
    """Not those that were refused, cancelled, done by hand or settled by an operator."""
    return cell.commands.exclude(took_s=None).exclude(outcome="")


def tries(cell: Cell, commands: QuerySet[Command]) -> Iterator[Try]:
    revisions = cell.revisions.in_bulk()
    known: dict[tuple[int, str, str], Statement] = {}
    fields = ("device", "action", "outcome", "took_s", "expected_s", "created_at", "ended_at")
    for row in commands.values_list(_REVISION, *fields).iterator():
        revision, device, function, outcome, took_s, expected_s, *times = row
        if (key := (revision, device, function)) not in known:
            known[key] = statement(revisions.get(revision), device, function)
        stated_s = expected_s / known[key].pace
        yield Try(device, function, outcome, took_s, stated_s, known[key], *times)


def statement(revision: CellRevision | None, name: str, function: str) -> Statement:
    """Where a domain states no odds, plans count on success."""
    device = revision.layout.device.get(name) if revision else None
    if not (revision and device) or revision.cell.kind != Cell.Kind.TOURS:
        return Statement({DONE: 1})
    domain, types = revision.domain, {device.kind, *["vehicle"] * device.is_vehicle}
    actions = [
        action
        for key, action in domain.actions.items()
        if (action.function or key) == function and action.parameters[action.device[1:]] in types
    ]
    seconds = [action.seconds for action in actions]
    if domain.make and (domain.make.device, domain.make.function) == (device.kind, function):
        seconds.append(domain.make.seconds)
    odds = {key: o.p for key, o in actions[0].outcomes.items()} if actions else {DONE: 1}
    pace = device.pace(function, seconds[0]) if seconds else 1
    return Statement(odds, tuple(seconds), device.speed, pace)
