"""Corrects the model by how a cell's own earlier promises turned out."""

import math
from statistics import median
from typing import Any, NamedTuple

from devices.models import Promise
from planning.models import Cell

CONFIDENCE = 0.9
REMEMBERED = 200  # orders
PRIOR = 5  # the model's own word counts as this many orders that went as it said
LIMIT = 10  # no history, however odd, stretches or shrinks a forecast more than this many times


class Calibration(NamedTuple):
    pace: float = 1  # how many times as long as the model says the work really takes
    margin: float = 1  # and the 90% date then, beside that of the model at this pace

    @classmethod
    def of(cls, cell: Cell, speed: float = 1) -> "Calibration":
        """The faster a simulation runs, the more the executor's own time counts in it."""
        kept = Promise.objects.filter(cell=cell, speed=speed, took_s__gt=0, median_s__gt=0)
        rows: list[Any] = list(
            kept.order_by("-id").values_list("took_s", "median_s", "p90_s")[:REMEMBERED]
        )
        pace = _limited(median([took / middle for took, middle, _ in rows] + [1] * PRIOR))
        # Split conformal prediction: this rank among n covers the next with at least that chance.
        scores = sorted(took / p90 for took, _, p90 in rows)
        rank = math.ceil(CONFIDENCE * (len(scores) + 1))
        if len(scores) < 2 / (1 - CONFIDENCE):  # too few to show that the model is too careful
            return cls(pace, _limited(max([pace, *scores[:rank]]) / pace))
        return cls(pace, _limited(scores[rank - 1] / pace))


def _limited(factor: float) -> float:
    return min(LIMIT, max(1 / LIMIT, factor))
