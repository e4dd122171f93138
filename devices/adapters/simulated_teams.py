"""A robot or a line of a simulated teams cell, behind the ordinary ports."""

from devices.adapters.simulated import SimulatedDevice
from devices.ports import DeviceState, Refused, Request
from devices.simulation.physics import Impossible
from devices.simulation.storage import StoredWorld
from devices.simulation.teams import stored
from devices.simulation.teams.acts import Doing, functions_of
from planning.solvers.teams import Function


class SimulatedTeamDevice(SimulatedDevice):
    def func_get(self) -> DeviceState:
        self._answering()
        assert self._cell.current, "only a published cell has an executor"
        return DeviceState(functions_of(self._cell.current.teams, self._name))

    def _start(self, request: Request) -> None:
        try:
            doing = Doing(request.function, request.arguments)
            seconds = stored.rehearse(self._cell, self._name, doing)
        except Impossible as error:
            raise Refused(str(error)) from None
        world = StoredWorld(self._cell)
        self._work.create(
            cell=self._cell,
            device=self._name,
            key=request.key,
            function={"does": request.function},
            arguments=request.arguments,
            fault=world.machine(self._name).take_fault(can_spoil=request.function == Function.WORK),
            starts_at=self._clock.now(),
            ends_at=self._clock.now() + seconds,
        )
        world.save()
