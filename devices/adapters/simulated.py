"""A simulated device behind the ordinary ports.

Everything it knows is stored, so after a restart it answers as a device that stayed on would.
"""

import random
from dataclasses import replace

from django.conf import settings
from django.db.models import Q
from django.utils.translation import gettext as _

from devices.models import Component, SimulatedWork
from devices.ports import Clock, DeviceState, Phase, Refused, Report, Request, Unreachable
from devices.simulation.bench import site_of
from devices.simulation.course import act_of, catch_up
from devices.simulation.derived import function_of, model_of
from devices.simulation.model import Fault, Function
from devices.simulation.physics import Impossible
from devices.simulation.storage import StoredWorld, locked_simulation
from devices.simulation.world import Machine

# These can be stopped. A vehicle does not stop between nodes, nor a gripper in mid-air.
PROCESSES = ("make", "treat")


class SimulatedDevice:
    def __init__(self, component: Component, clock: Clock) -> None:
        self._cell = component.device.cell
        self._name = component.device.name
        self._component, self._functions = component, model_of(component)
        self._clock = clock
        self._work = SimulatedWork.objects.filter(cell=self._cell, device=self._name)

    def func_get(self) -> DeviceState:
        machine = self._answering()
        return DeviceState(tuple(self._functions), None if machine.heading else machine.node)

    def func_set(self, request: Request) -> None:
        self._answering()
        with locked_simulation(self._cell) as simulation:
            if request.lease < simulation.highest_lease:
                raise Refused(_("a newer executor has taken the cell over"))
            known = Q(key=request.key) | Q(cell=self._cell, phase=Phase.RUNNING, device=self._name)
            keys = set(SimulatedWork.objects.filter(known).values_list("key", flat=True))
            if not keys:
                self._start(request)
            elif request.key not in keys:
                raise Refused(_("it is busy"))
            if request.lease > simulation.highest_lease:
                simulation.highest_lease = request.lease
                simulation.save(update_fields=["highest_lease"])

    def exe_status_get(self, key: str) -> Report:
        self._answering()
        if not (work := self._work.filter(key=key).first()):
            return Report(Phase.NEVER_SEEN)
        if work.fault == Fault.FORGET and work.phase == Phase.ENDED:
            return Report(Phase.CANNOT_SAY)
        if work.phase == Phase.RUNNING:
            share = (self._clock.now() - work.starts_at) / (work.ends_at - work.starts_at or 1)
            return Report(Phase.RUNNING, progress=min(share, 1))
        took_s = work.ends_at - work.starts_at if work.phase == Phase.ENDED else None
        seen = work.observations or {}
        return Report(Phase(work.phase), work.outcome, work.detail, seen, took_s=took_s)

    def cancel(self, key: str) -> None:
        self._answering()
        running = self._work.filter(key=key, phase=Phase.RUNNING)
        running.filter(function__does__in=PROCESSES).update(phase=Phase.CANCELLED)

    def _answering(self) -> Machine:
        catch_up(self._cell, self._clock.now())
        machine = StoredWorld(self._cell).machine(self._name)
        if machine.fault == Fault.OFFLINE:
            raise Unreachable(_("it does not answer"))
        return machine

    def _start(self, request: Request) -> None:
        name = request.function
        if not (function := self._functions.get(name) or function_of(self._component, name)):
            raise Refused(_("it has no function named %(name)s") % {"name": name})
        request = replace(request, arguments=function.translate(request.arguments))
        world = StoredWorld(self._cell)
        try:
            rehearsal = act_of(world, self._name, function, request.arguments)
            rehearsal.perform()
        except Impossible as error:
            raise Refused(str(error)) from None
        world.discard()
        machine = world.machine(self._name)
        machine.heading = request.arguments["to"] if function.does == "drive" else ""
        if function.does == "place_brick":
            machine.placing = {site_of(request.arguments): request.arguments["boxes"]}
        self._work.create(
            cell=self._cell,
            device=self._name,
            key=request.key,
            function=function.model_dump(),
            arguments=request.arguments,
            fault=self._draw_fault(machine, function),
            starts_at=self._clock.now(),
            ends_at=self._clock.now() + rehearsal.seconds,
        )
        world.save()

    def _draw_fault(self, machine: Machine, function: Function) -> str:
        """A device's luck depends only on the seed and on how much it has done."""
        can_spoil = function.does in PROCESSES
        if injected := machine.take_fault(can_spoil):
            return injected
        machine.draws += 1
        luck = random.Random(f"{settings.SIMULATION_SEED}/{self._name}/{machine.draws}").random()
        if luck < function.failure:
            return Fault.FAIL
        return Fault.SCRAP if can_spoil and luck < function.failure + function.scrap else ""
