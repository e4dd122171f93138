"""Runs the kitting methods against the simulator, in virtual time."""

import copy
from dataclasses import replace

from devices.ports import Phase, Refused
from devices.simulation.kitting.simulator import Simulator
from devices.simulation.kitting.trial import Announcement, Trial
from planning.solvers.acting import Chooser
from planning.solvers.kitting import Agenda, Command, Floor, Kit, Methods, Ticket, World, lookahead
from planning.solvers.kitting.commands import FAILED


class Run:
    """One attempt at a trial. It is the platform on which the stacks trigger their commands."""

    def __init__(self, trial: Trial, chooser: Chooser | None = None) -> None:
        self.trial = trial
        self.simulator = Simulator(trial.cell, copy.deepcopy(trial.world))
        self.floor = Floor(trial.cell, World.at_start(trial.cell))
        self.agenda = Agenda(Methods(self.floor, lookahead), self, chooser)
        self.orders: dict[str, tuple[Kit, ...]] = {}  # as last announced
        self.log: list[tuple[Command, str]] = []  # with the outcomes
        self.stopped = ""  # why the run ended before its work did
        self._to_announce = list(trial.announcements)
        self._tickets: dict[str, Ticket] = {}
        self._keys = 0

    def finish(self) -> "Run":
        while self.step():
            pass
        return self

    def step(self) -> bool:
        """One round of RAE, then on to the next thing that happens. False once it is over."""
        self._announce()
        self.agenda.progress()
        if self.agenda.failure:
            self.stopped = str(self.agenda.failure)
            return False
        times = [work.ends for work in self.simulator.world.running]
        times += [a.value for a in self._to_announce[:1] if a.condition == "time"]
        if self.agenda.is_idle and not self._to_announce:
            return False
        if not times or min(times) > self.trial.time_limit_s:
            if self._has_open_kits() or self._to_announce:
                self.stopped = "the time limit was reached" if times else "nothing could go on"
            return False
        self.floor.now = min(times)
        self._hear_devices()
        return True

    def trigger(self, command: Command) -> Ticket:
        self._keys += 1
        key, ticket = str(self._keys), Ticket(self.floor, command)
        try:
            self.simulator.start(
                key, command.device, command.function, command.arguments, self.floor.now
            )
        except Refused as refusal:
            ticket.close(FAILED, {"detail": str(refusal)})
            self.log.append((command, f"refused: {refusal}"))
        else:
            self._tickets[key] = ticket
        return ticket

    def _hear_devices(self) -> None:
        for key in list(self._tickets):
            status = self.simulator.status(key, self.floor.now)
            if status.phase is Phase.ENDED:
                ticket = self._tickets.pop(key)
                ticket.close(status.outcome, status.observations)
                self.log.append((ticket.command, status.outcome))
                self.simulator.forget(key)

    def _announce(self) -> None:
        while self._to_announce and self._is_due(self._to_announce[0]):
            announcement = self._to_announce.pop(0)
            for kit in self.orders.get(announcement.order, ()):
                if not any(kit.name == new.name for new in announcement.kits):
                    self.floor.kits.pop(kit.name, None)
            self.orders[announcement.order] = announcement.kits
            for kit in announcement.kits:
                self.floor.kits[kit.name] = replace(kit, since=self.floor.now)

    def _is_due(self, announcement: Announcement) -> bool:
        """An order that waits to interrupt comes at once when there is nothing to interrupt."""
        if announcement.condition != "time" and not self._has_open_kits():
            return True
        return announcement.is_due(self.trial.cell, self.simulator.world, self.floor.now)

    def _has_open_kits(self) -> bool:
        return bool(self.floor.kits.keys() - {s.kit for s in self.simulator.world.shipments})
