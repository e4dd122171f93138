"""A simulated device behind the ordinary ports.

Everything it knows is stored, so after a restart it answers as a device that stayed on would.
"""

import random
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.db import transaction

from devices.models import Component, SimulatedCell, SimulatedWork
from devices.ports import FAILED, Clock, DeviceState, Phase, Refused, Report, Request
from devices.simulation.model import Function, read_model
from devices.simulation.physics import Act, Impossible
from devices.simulation.storage import StoredWorld

# A vehicle does not stop between nodes, nor a gripper in mid-air.
INTERRUPTIBLE = ("make", "treat")


class SimulatedDevice:
    def __init__(self, component: Component, clock: Clock) -> None:
        self._cell = component.device.cell
        self._name = component.device.name
        self._functions = read_model(component.settings)
        self._clock = clock
        self._work = SimulatedWork.objects.filter(cell=self._cell, device=self._name)

    def func_get(self) -> DeviceState:
        self._catch_up()
        machine = StoredWorld(self._cell).machine(self._name)
        busy = self._work.filter(phase=Phase.RUNNING).exists()
        return DeviceState(tuple(self._functions), None if busy else machine.node)

    def func_set(self, request: Request) -> None:
        self._catch_up()
        with self._locked() as simulation:
            if request.lease < simulation.highest_lease:
                raise Refused("a newer executor has taken the cell over")
            if not self._work.filter(key=request.key).exists():
                self._start(request)
            if request.lease > simulation.highest_lease:
                simulation.highest_lease = request.lease
                simulation.save(update_fields=["highest_lease"])

    def exe_status_get(self, key: str) -> Report:
        self._catch_up()
        if work := self._work.filter(key=key).first():
            return Report(Phase(work.phase), work.outcome, work.detail)
        return Report(Phase.NEVER_SEEN)

    def cancel(self, key: str) -> None:
        self._catch_up()
        running = self._work.filter(key=key, phase=Phase.RUNNING)
        running.filter(function__does__in=INTERRUPTIBLE).update(phase=Phase.CANCELLED)

    @contextmanager
    def _locked(self) -> Iterator[SimulatedCell]:
        with transaction.atomic():
            yield SimulatedCell.objects.select_for_update().get_or_create(cell=self._cell)[0]

    def _start(self, request: Request) -> None:
        if not (function := self._functions.get(request.function)):
            raise Refused(f"it has no function named {request.function}")
        if self._work.filter(phase=Phase.RUNNING).exists():
            raise Refused("it is busy")
        try:
            # A rehearsal in a world that is never saved.
            rehearsal = Act(StoredWorld(self._cell), self._name, function, request.arguments)
            rehearsal.perform()
        except Impossible as error:
            raise Refused(str(error)) from None
        self._work.create(
            cell=self._cell,
            device=self._name,
            key=request.key,
            function=function.model_dump(),
            arguments=request.arguments,
            goes_wrong=self._draw() < function.failure,
            ends_at=self._clock.now() + rehearsal.seconds,
        )

    def _draw(self) -> float:
        """A device's luck depends only on the seed and on how much it has done."""
        world = StoredWorld(self._cell)
        machine = world.machine(self._name)
        machine.draws += 1
        world.save()
        return random.Random(f"{settings.SIMULATION_SEED}/{self._name}/{machine.draws}").random()

    def _catch_up(self) -> None:
        """Let all the work in the cell whose time has come take effect, earliest first."""
        due = SimulatedWork.objects.filter(
            cell=self._cell, phase=Phase.RUNNING, ends_at__lte=self._clock.now()
        ).order_by("ends_at")
        if due.exists():
            with self._locked():
                for work in due:
                    self._finish(work)

    def _finish(self, work: SimulatedWork) -> None:
        world = StoredWorld(self._cell)
        try:
            act = Act(world, work.device, Function(**work.function), work.arguments)
            work.outcome = act.go_wrong() if work.goes_wrong else act.perform()
            world.save()
        except Impossible as error:  # the world changed while it worked
            work.outcome, work.detail = FAILED, str(error)
        work.phase = Phase.ENDED
        work.save(update_fields=["phase", "outcome", "detail"])
