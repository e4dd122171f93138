"""Chooses among like machines, from what the executor has seen of them."""

from dataclasses import dataclass
from functools import cached_property
from random import Random

from devices.execution.floor import ATTEMPTS, Floor
from devices.models import Command

RECENT_COMMANDS = 1000  # older failures are forgotten, so a mended machine gets work again
BENEFIT_OF_DOUBT = 2  # successes that every machine is credited with


@dataclass
class Prospect:
    """How a step of `seconds` may go on one machine."""

    floor: Floor
    machine: str
    seconds: float

    def rollout(self, luck: Random) -> float:
        """Seconds until the step is done, or the machine is given up."""
        busy_with = self.floor.dispatcher.open_at(self.machine)
        wait_s = self.floor.dispatcher.remaining_s(busy_with) if busy_with else 0
        tries = 1
        while tries < ATTEMPTS and luck.random() < self._failure_rate:
            tries += 1
        return wait_s + tries * self.seconds

    @cached_property
    def _failure_rate(self) -> float:
        # Picked by id alone, so that the cost does not grow with the cell's history.
        recent = Command.objects.order_by("-id").values_list("cell", "device", "status")
        own = (self.floor.control.cell.pk, self.machine)
        record = [row[2] for row in recent[:RECENT_COMMANDS] if row[:2] == own]
        failed = record.count(Command.Status.FAILED)
        return failed / (failed + record.count(Command.Status.SUCCEEDED) + BENEFIT_OF_DOUBT)
