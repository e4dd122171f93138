"""What the runs showed, and the comparison of the two sides."""

import math
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from devices.forecast import intervals
from devices.forecast.intervals import Interval
from planning.solvers.documents import Strict


class Run(Strict):
    orders: int
    lead_times_s: tuple[float, ...]  # of those that were completed
    units: int  # completed
    span_s: float  # from the first order until the last one came or was completed
    use: dict[str, float]  # by device
    held_up: str = ""  # why the first of the unfinished orders was

    @property
    def unfinished(self) -> int:
        return self.orders - len(self.lead_times_s)

    @property
    def throughput(self) -> float:
        """Units an hour."""
        return 3600 * self.units / self.span_s if self.span_s else 0

    @property
    def lead_time_s(self) -> float | None:
        return sum(self.lead_times_s) / len(self.lead_times_s) if self.lead_times_s else None


class Pair(Strict):
    """Two runs that met the same orders and the same luck."""

    as_is: Run
    changed: Run


class Report(Strict):
    version: Literal[1] = 1
    progress: float = 0
    pairs: tuple[Pair, ...] = ()
    labels: dict[str, str] = {}  # of the changed cell's devices
    devices: tuple[str, ...] = ()  # in their order
    refusal: str = ""  # why the question cannot be simulated


class Comparison(NamedTuple):
    """Each is None unless two runs or more have the figure."""

    as_is: Interval | None
    changed: Interval | None
    difference: Interval | None

    @property
    def is_clear(self) -> bool:
        return bool(self.difference and not self.difference.covers(0))


def compare(
    pairs: Sequence[Pair], figure: Callable[[Run], float | None], most: float = math.inf
) -> Comparison:
    """The difference is taken within each pair, where the luck that both met cancels out."""
    values = [(figure(pair.as_is), figure(pair.changed)) for pair in pairs]
    differences = [new - old for old, new in values if old is not None and new is not None]
    return Comparison(
        _level([old for old, _ in values if old is not None], most),
        _level([new for _, new in values if new is not None], most),
        intervals.of_mean(differences) if len(differences) > 1 else None,
    )


def _level(sample: Sequence[float], most: float) -> Interval | None:
    if len(sample) < 2:
        return None
    interval = intervals.of_mean(sample)
    return interval._replace(low=max(0, interval.low), high=min(most, interval.high))
