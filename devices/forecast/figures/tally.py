"""Sums over a span of time, and the figures that follow from them. Two tallies can be added."""

import math
from collections import Counter
from collections.abc import Iterable
from itertools import accumulate
from typing import Literal

from pydantic import BaseModel, Field

BIN_WIDTH = 1.02  # each bin of lead times is this many times as long as the one before


def _share(part: float, whole: float) -> float | None:
    return min(1, part / whole) if whole else None


class DeviceTally(BaseModel):
    # On the wall clock
    open_s: float = 0
    working_s: float = 0
    down_s: float = 0
    # On the cell's, which a simulation may speed up
    took_s: float = 0
    stated_s: float = 0
    good_s: float = 0  # the stated time of the commands that succeeded
    commands: int = 0

    def add(self, other: "DeviceTally") -> None:
        vars(self).update({name: sum_ + vars(other)[name] for name, sum_ in vars(self).items()})

    @property
    def use(self) -> float | None:
        return _share(self.working_s, self.open_s)

    @property
    def availability(self) -> float | None:
        return _share(self.working_s, self.working_s + self.down_s)

    @property
    def performance(self) -> float | None:
        return _share(self.stated_s, self.took_s)

    @property
    def quality(self) -> float | None:
        return _share(self.good_s, self.stated_s)

    @property
    def oee(self) -> float | None:
        """None for a device that was neither used nor down."""
        if self.availability is None:
            return None
        return self.availability * (self.performance or 0) * (self.quality or 0)


class Tally(BaseModel):
    version: Literal[1] = 1
    orders: int = 0
    dated: int = 0  # those with a due date or a promise
    on_time: int = 0
    lead_s: float = 0
    lead_bins: Counter[int] = Field(default_factory=Counter)
    units: int = 0
    first_pass: int = 0
    devices: dict[str, DeviceTally] = Field(default_factory=dict)

    @classmethod
    def of(cls, tallies: Iterable["Tally"]) -> "Tally":
        total = cls()
        for tally in tallies:
            for name in ("orders", "dated", "on_time", "lead_s", "units", "first_pass"):
                setattr(total, name, getattr(total, name) + getattr(tally, name))
            total.lead_bins.update(tally.lead_bins)
            for name, device in tally.devices.items():
                total.device(name).add(device)
        return total

    def device(self, name: str) -> DeviceTally:
        if name not in self.devices:
            self.devices[name] = DeviceTally()
        return self.devices[name]

    def add_order(self, lead_s: float, is_on_time: bool | None) -> None:
        self.orders += 1
        self.dated += is_on_time is not None
        self.on_time += bool(is_on_time)
        self.lead_s += lead_s
        self.lead_bins[round(math.log(max(1, lead_s), BIN_WIDTH))] += 1

    @property
    def on_time_share(self) -> float | None:
        return _share(self.on_time, self.dated)

    @property
    def first_pass_yield(self) -> float | None:
        return _share(self.first_pass, self.units)

    @property
    def mean_lead_s(self) -> float | None:
        return self.lead_s / self.orders if self.orders else None

    @property
    def p90_lead_s(self) -> float | None:
        """To within 1%."""
        bins = sorted(self.lead_bins)
        reached = zip(bins, accumulate(self.lead_bins[index] for index in bins), strict=True)
        return next((BIN_WIDTH**i for i, count in reached if 10 * count >= 9 * self.orders), None)
