"""What an engineer asks, and the orders that follow from it."""

from random import Random
from typing import Any, Literal, NamedTuple

from pydantic import Field

from planning.solvers.documents import Strict

MAX_ORDERS = 100  # in one run, before they are scaled
MIN_RUNS, MAX_RUNS = 2, 20
MAX_ADDED = 3
MIN_FACTOR, MAX_FACTOR = 0.25, 4
MIN_RATE, MAX_RATE = 0.01, 1000  # orders an hour
MAX_DOWN_H = 1000


class Wish(Strict):
    """An order line."""

    product: str
    quantity: int = 1
    options: dict[str, Any] = {}


class Basket(Strict):
    """One kind of order, and its weight in the mix."""

    lines: tuple[Wish, ...] = Field(min_length=1)
    weight: float = Field(gt=0)

    @property
    def units(self) -> int:
        return sum(line.quantity for line in self.lines)


class Change(Strict):
    add_like: str = ""  # a device
    added: int = Field(default=1, ge=1, le=MAX_ADDED)
    take_down: str = ""
    down_h: float | None = Field(default=None, gt=0, le=MAX_DOWN_H)  # None for the whole run
    order_factor: float = Field(default=1, ge=MIN_FACTOR, le=MAX_FACTOR)

    @property
    def is_none(self) -> bool:
        return not (self.add_like or self.take_down) and self.order_factor == 1


class Arrival(NamedTuple):
    at: float
    basket: Basket


class Question(Strict):
    version: Literal[1] = 1
    change: Change
    mix: tuple[Basket, ...] = Field(min_length=1)
    is_from_history: bool = False
    orders_per_hour: float = Field(ge=MIN_RATE, le=MAX_RATE)
    orders: int = Field(ge=1, le=MAX_ORDERS)
    runs: int = Field(ge=MIN_RUNS, le=MAX_RUNS)  # of each side

    @property
    def sides(self) -> tuple[Change, Change]:
        return Change(), self.change

    def arrivals(self, run: int, change: Change) -> list[Arrival]:
        """A Poisson stream. Scaled, it is the same stream on a faster clock, for as long a time."""
        luck, at, arrivals = Random(f"orders/{run}"), 0.0, []
        weights = [basket.weight for basket in self.mix]
        for _ in range(max(1, round(self.orders * change.order_factor))):
            arrivals.append(Arrival(at, luck.choices(self.mix, weights)[0]))
            at += luck.expovariate(self.orders_per_hour * change.order_factor / 3600)
        return arrivals

    @property
    def units(self) -> int:
        """All that will be simulated."""
        streams = (self.arrivals(run, side) for run in range(self.runs) for side in self.sides)
        return sum(arrival.basket.units for stream in streams for arrival in stream)
