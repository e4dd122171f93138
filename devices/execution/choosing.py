"""Chooses among like machines, from the schedule and from what the executor has seen of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from random import Random

from devices.execution.floor import ATTEMPTS, Floor
from devices.execution.work import Work
from devices.models import Command
from devices.models.schedule import planned_machines

RECENT_COMMANDS = 1000  # older failures are forgotten, so a mended machine gets work again
BENEFIT_OF_DOUBT = 2  # successes that every machine is credited with


def as_scheduled(floor: Floor, work: Work, part: str, machines: Sequence[str]) -> list[str]:
    """The schedule's own choice first, and then those that it has not meant for other parts.

    If the schedule is silent, or its choice is not on offer, all of them as they came.
    """
    planned = planned_machines(floor.control.cell) if len(machines) > 1 else {}
    if (own := planned.get((work.job.pk, part))) not in machines:
        return list(machines)
    wanted = {
        planned.get((other.job.pk, name))
        for other in floor.works
        for name in (*other.routing.made, *other.routing.built)
        if not (other.exists(name) or any(each.part == name for each in floor.leases.of(other.job)))
    }
    return sorted((m for m in machines if m == own or m not in wanted), key=lambda m: m != own)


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
