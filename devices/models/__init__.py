from devices.models.alarm import Alarm, Answer
from devices.models.execution import CellState, Command, Component, Executor, Lease, Run
from devices.models.simulation import SimulatedCell, SimulatedThing, SimulatedWork

__all__ = [
    "Alarm",
    "Answer",
    "CellState",
    "Command",
    "Component",
    "Executor",
    "Lease",
    "Run",
    "SimulatedCell",
    "SimulatedThing",
    "SimulatedWork",
]
