"""Learns each device's odds and durations from the command history, and publishes them.

The evidence is worked out afresh each time, and replaces what was published before. Age is
measured from the cell's latest command, so the same history always gives the same revision.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.utils.translation import gettext as _

from devices.forecast import history, intervals
from devices.forecast.history import Statement, Try
from devices.forecast.intervals import Interval
from planning import cells
from planning.models import Cell, CellRevision
from planning.solvers.rmdp.experience import ODDS_PRIOR, PACE_PRIOR, Experience
from planning.solvers.rmdp.layout import Device
from planning.solvers.rmdp.lifted import DONE

LATEST_COMMANDS = 50_000
# Both fade a try, or a device that plans avoid would never live its record down.
HALF_LIFE = timedelta(days=14)
HALF_LIFE_TRIES = 200  # later ones, of the same function on the same device
# An end that came while no executor was there to see it seems to have taken for ever.
MIN_RATIO, MAX_RATIO = 0.01, 10


@dataclass(frozen=True)
class Finding:
    """One function of one device: what is stated, and what the history says."""

    device: Device
    function: str
    stated: Statement
    experience: Experience
    count: int  # tries, unfaded
    mean_stated_s: float
    deviation: float  # of the durations, each over the stated one

    @property
    def odds(self) -> dict[str, Interval]:
        weight, odds = ODDS_PRIOR + self.experience.tries, self.experience.odds(self.stated.odds)
        return {outcome: intervals.of_share(p, weight) for outcome, p in odds.items()}

    @property
    def seconds(self) -> Interval:
        known = self.experience
        pace = intervals.around(known.pace, self.deviation, PACE_PRIOR + known.timed)
        return pace._replace(low=max(0, pace.low)).times(self.mean_stated_s)


def study(cell: Cell) -> list[Finding]:
    """In the order of the current revision's devices."""
    if not (revision := cell.current):
        return []
    latest = history.seen_through(cell).order_by("-ended_at", "-id")[:LATEST_COMMANDS]
    records: dict[str, dict[str, list[Try]]] = defaultdict(lambda: defaultdict(list))
    now = None
    for attempt in history.tries(cell, latest):
        now = now or attempt.ended_at
        records[attempt.device][attempt.function].append(attempt)
    return [
        _weigh(revision, device, function, record, now)
        for device in revision.layout.devices
        for function, record in sorted(records[device.name].items())
        if now
    ]


def publish(cell: Cell, author: str = "") -> CellRevision:
    """A new revision, if there is anything new."""
    experience: dict[str, dict[str, object]] = defaultdict(dict)
    for found in study(cell):
        experience[found.device.name][found.function] = found.experience.model_dump(mode="json")
    return cells.publish_experience(cell, experience, author, _("Learned from the history"))


def withdraw(cell: Cell, author: str = "") -> CellRevision:
    """Go back to planning with the stated figures alone."""
    return cells.publish_experience(cell, {}, author, _("Back to the stated figures"))


def _weigh(
    revision: CellRevision, device: Device, function: str, record: Sequence[Try], now: datetime
) -> Finding:
    """The record has the latest try first."""
    stated = history.statement(revision, device.name, function)
    outcomes: dict[str, float] = defaultdict(float)
    timed = []
    for later, attempt in enumerate(record):
        weight = 0.5 ** (later / HALF_LIFE_TRIES + (now - attempt.ended_at) / HALF_LIFE)
        outcomes[attempt.outcome] += weight
        if _is_timed(attempt, stated):
            timed.append((weight, attempt))
    ratio, deviation = _mean_and_deviation([(w, _ratio(attempt)) for w, attempt in timed])
    experience = Experience(
        outcomes={outcome: round(weight, 2) for outcome, weight in sorted(outcomes.items())},
        timed=round(sum(weight for weight, _ in timed), 2),
        ratio=round(ratio, 3),
        stated_s=stated.seconds,
        speed=stated.speed,
    )
    typical = [attempt.stated_s for _, attempt in timed] or stated.seconds or [record[0].stated_s]
    mean_s = sum(typical) / len(typical)
    return Finding(device, function, stated, experience, len(record), mean_s, deviation)


def _is_timed(attempt: Try, stated: Statement) -> bool:
    """A failure may end early, and a try under other stated figures says nothing about these."""
    then = attempt.statement
    is_alike = (then.seconds, then.speed) == (stated.seconds, stated.speed)
    return attempt.outcome == DONE and attempt.stated_s > 0 and is_alike


def _ratio(attempt: Try) -> float:
    return min(max(attempt.took_s / attempt.stated_s, MIN_RATIO), MAX_RATIO)


def _mean_and_deviation(weighted: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """The deviation counts the prior's tries, so it is wide while they disagree with the rest."""
    total = sum(weight for weight, _ in weighted)
    if not total:
        return 1, 0
    mean = sum(weight * value for weight, value in weighted) / total
    centre = (PACE_PRIOR + total * mean) / (PACE_PRIOR + total)
    squares = sum(w * (value - centre) ** 2 for w, value in [(PACE_PRIOR, 1), *weighted])
    return mean, math.sqrt(squares / (PACE_PRIOR + total))
