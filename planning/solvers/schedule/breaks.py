"""The times at which a machine starts no work, and what they do to an operation."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice, takewhile
from typing import NamedTuple


class Break(NamedTuple):
    start: int
    end: int
    reason: str = ""
    is_firm: bool = False  # work that cannot pause must end before it, and may not run on into it


class Breaks:
    def __init__(self, breaks: Iterable[Break] = ()) -> None:
        self.each = sorted(each for each in breaks if each.start < each.end)
        self._all = _Periods(self.each)
        self._firm = _Periods(each for each in self.each if each.is_firm)

    def __or__(self, other: "Breaks") -> "Breaks":
        """For work that needs both machines."""
        if other is self or not other.each:
            return self
        return Breaks({*self.each, *other.each}) if self.each else other

    def __and__(self, other: "Breaks") -> "Breaks":
        """For work that needs either."""
        if other is self:
            return self
        return Breaks(
            each._replace(start=max(each.start, start), end=min(each.end, end))
            for each in self.each
            for start, end in other._all.within(each.start, each.end)
        )

    def start_from(self, time: float, unbroken: float = 0) -> float:
        """The earliest start. `unbroken` is the duration of work that cannot pause."""
        while self.each:
            start, end = self._all.next(time)
            if start > time:
                start, end = self._firm.next(time)
                if start >= time + unbroken:
                    break
            time = end
        return time

    def end_of(self, time: float, duration: float) -> float:
        """Of work that pauses for every break."""
        while self.each and (period := self._all.next(time))[0] < time + duration:
            duration -= max(0, period[0] - time)
            time = period[1]
        return time + duration

    def open_between(self, start: float, end: float) -> float:
        closed = (min(b, end) - max(a, start) for a, b in self._all.within(start, end))
        return end - start - sum(closed)

    def longest_between(self, start: float, end: float) -> Break | None:
        begun = takewhile(lambda each: each.start <= end, self.each)
        within = [each for each in begun if start < each.end]
        return max(within, key=lambda b: min(b.end, end) - max(b.start, start), default=None)

    def spans(self, duration: int, pauses: bool, horizon: int) -> dict[int, list[list[int]]]:
        """For each time that the work may take from start to end, the ranges of such starts."""
        spans, unbroken = defaultdict(list), 0 if pauses else duration
        start = int(self.start_from(0, unbroken))
        while start <= horizon:
            end = int(self.end_of(start, duration)) if pauses else start + duration
            must_end_by = self._all.next(end - 1)[0] if pauses else self._firm.next(start)[0]
            leeway = max(0, must_end_by - end)
            last = int(min(horizon, self._all.next(start)[0] - 1, start + leeway))
            spans[end - start].append([start, last])
            start = int(self.start_from(last + 1, unbroken))
        return spans


class _Periods:
    """Sorted breaks, joined where they touch."""

    def __init__(self, breaks: Iterable[Break]) -> None:
        self._starts: list[int] = []
        self._ends: list[int] = []
        for each in breaks:
            if self._ends and each.start <= self._ends[-1]:
                self._ends[-1] = max(self._ends[-1], each.end)
            else:
                self._starts.append(each.start)
                self._ends.append(each.end)

    def next(self, time: float) -> tuple[float, float]:
        """The first that has not ended by then."""
        index = bisect_right(self._ends, time)
        return (self._starts[index], self._ends[index]) if index < len(self._ends) else _NEVER

    def within(self, start: float, end: float) -> Iterator[tuple[int, int]]:
        first = bisect_right(self._ends, start)
        for period in islice(zip(self._starts, self._ends, strict=True), first, None):
            if period[0] >= end:
                return
            yield period


_NEVER = (math.inf, math.inf)
NO_BREAKS = Breaks()
