"""RAE's agenda for a kitting cell that runs by itself, as in a trial or a rollout."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from planning.solvers.acting import Chooser, Failure, Platform, Stack
from planning.solvers.kitting.commands import DONE, Command
from planning.solvers.kitting.floor import Floor
from planning.solvers.kitting.methods import Methods
from planning.solvers.kitting.world import record


class Ticket:
    """The handle of one command, which is under way on the floor until the ticket is closed."""

    def __init__(self, floor: Floor, command: Command) -> None:
        self._floor, self.command = floor, command
        self._outcome = self._detail = ""
        floor.under_way[command.device] = command

    def close(self, outcome: str, observations: Mapping[str, Any]) -> None:
        record(self._floor.world, self.command, outcome, observations)
        del self._floor.under_way[self.command.device]
        self._outcome, self._detail = outcome, observations.get("detail", "")

    def ended(self) -> bool:
        if self._outcome not in ("", DONE):
            raise Failure(f"{self.command.text}: {self._detail or self._outcome}")
        return self._outcome == DONE


@dataclass
class Agenda:
    """It holds nothing of its own, so a new one can replace it at any time."""

    methods: Methods
    platform: Platform
    chooser: Chooser | None = None

    def __post_init__(self) -> None:
        self._standing = {
            device: Stack(task, self.platform, self.chooser)
            for device, task in self.methods.standing_tasks().items()
        }
        self._kits: dict[str, Stack] = {}

    @property
    def is_idle(self) -> bool:
        return all(stack.finished for stack in self._kits.values())

    @property
    def failure(self) -> Failure | None:
        stacks = [*self._standing.values(), *self._kits.values()]
        return next((stack.failure for stack in stacks if stack.finished and stack.failure), None)

    @property
    def device_waits(self) -> dict[str, str]:
        return {name: s.waiting_for for name, s in self._standing.items() if s.waiting_for}

    def waiting_for(self, kit: str) -> str:
        return self._kits[kit].waiting_for if kit in self._kits else ""

    def progress(self) -> None:
        floor = self.methods.floor
        # A label may be that of a kit that has left, and has still to be wound down.
        for name in filter(None, [*floor.kits, *floor.world.labels.values()]):
            stack = self._kits.get(name)
            is_done = stack is None or (stack.finished and not stack.failure)
            if is_done and name not in floor.world.shipped:
                self._kits[name] = Stack(self.methods.build(name), self.platform, self.chooser)
        for stack in [*self._kits.values(), *self._standing.values()]:
            stack.progress()
