"""Lets the simulated world follow real devices, so that both kinds can work in one cell."""

import logging

from devices.models import Command
from devices.ports import FAILED, SCRAPPED
from devices.simulation.course import act_of
from devices.simulation.model import Function
from devices.simulation.physics import Impossible
from devices.simulation.storage import StoredWorld, locked_simulation
from planning.models import Cell
from planning.solvers.rmdp.lifted import DONE

logger = logging.getLogger(__name__)


def follow_command(cell: Cell, command: Command, function: Function, outcome: str) -> None:
    if outcome == FAILED or outcome not in (DONE, SCRAPPED, *command.effects):
        return
    arguments = function.translate(command.arguments)
    if function.does == "drive":  # it got there, whatever the simulator thinks of the traffic
        if outcome == DONE:
            follow_vehicle(cell, command.device, arguments["to"])
        return
    with locked_simulation(cell):
        world = StoredWorld(cell)
        try:
            act = act_of(world, command.device, function, arguments)
            {DONE: act.perform, SCRAPPED: act.spoil}.get(outcome, act.go_wrong)()
        except Impossible as error:
            logger.warning("The simulated world cannot follow %s: %s", command.text, error)
        else:
            world.save()


def follow_vehicle(cell: Cell, vehicle: str, node: str) -> None:
    with locked_simulation(cell):
        world = StoredWorld(cell)
        if vehicle in world.layout.device:
            world.machine(vehicle).node = node
            world.save()
