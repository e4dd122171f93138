"""An arm, an AGV or the sensor of a simulated kitting cell, behind the ordinary ports."""

from devices.adapters.simulated import SimulatedDevice
from devices.ports import DeviceState, Request
from devices.simulation import stored_kitting
from devices.simulation.storage import StoredWorld
from planning.solvers.kitting.commands import Function


class SimulatedKittingDevice(SimulatedDevice):
    def func_get(self) -> DeviceState:
        self._answering()
        assert self._cell.current, "only a published cell has an executor"
        cell = self._cell.current.kitting
        if self._name in cell.arms:
            return DeviceState(
                (Function.MOVE, Function.PICK, Function.PLACE, Function.FLIP, Function.DISCARD)
            )
        is_agv = self._name in cell.trays
        return DeviceState((Function.LABEL, Function.DELIVER) if is_agv else (Function.LOOK,))

    def _start(self, request: Request) -> None:
        world = StoredWorld(self._cell)
        fault = world.machine(self._name).take_fault(can_spoil=request.function == Function.PLACE)
        ends_at = stored_kitting.start(self._cell, self._name, request, fault, self._clock.now())
        # A reading is large, and the last one has been recorded or there would be no new command.
        self._work.filter(observations__isnull=False).update(observations=None)
        self._work.create(
            cell=self._cell,
            device=self._name,
            key=request.key,
            function={"does": request.function},
            arguments=request.arguments,
            fault=fault,
            starts_at=self._clock.now(),
            ends_at=ends_at,
        )
        world.save()
