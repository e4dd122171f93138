"""95% intervals. They are worked out here, since SciPy would stay in the web server's memory."""

import math
import statistics
from collections.abc import Sequence
from typing import NamedTuple

Z = 1.96
# Student's t, by degrees of freedom from 1. Beyond the table an expansion is good to 0.01.
_T = (12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262)


class Interval(NamedTuple):
    value: float
    low: float
    high: float

    def covers(self, value: float) -> bool:
        return self.low - 1e-9 <= value <= self.high + 1e-9

    def times(self, factor: float) -> "Interval":
        return Interval(*(number * factor for number in self))


def of_share(share: float, tries: float) -> Interval:
    """Wilson's score interval, which holds up near 0 and 1."""
    pull = Z**2 / tries
    middle = (share + pull / 2) / (1 + pull)
    half = Z * math.sqrt(max(0, share * (1 - share)) / tries + pull / (4 * tries)) / (1 + pull)
    return Interval(share, max(0, middle - half), min(1, middle + half))


def of_mean(sample: Sequence[float]) -> Interval:
    """For two or more independent values."""
    return around(statistics.fmean(sample), statistics.stdev(sample), len(sample))


def around(mean: float, deviation: float, count: float) -> Interval:
    freedom = max(1, round(count) - 1)
    t = _T[freedom - 1] if freedom <= len(_T) else Z + 2.37 / freedom + 3 / freedom**2
    half = t * deviation / math.sqrt(count)
    return Interval(mean, mean - half, mean + half)
