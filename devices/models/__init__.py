from devices.models.alarm import Alarm, Answer
from devices.models.execution import (
    CellState,
    Command,
    Component,
    Executor,
    KittingRecord,
    Lease,
    Run,
)
from devices.models.simulation import (
    SimulatedBrick,
    SimulatedCell,
    SimulatedKitting,
    SimulatedThing,
    SimulatedWork,
)

__all__ = [
    "Alarm",
    "Answer",
    "CellState",
    "Command",
    "Component",
    "Executor",
    "KittingRecord",
    "Lease",
    "Run",
    "SimulatedBrick",
    "SimulatedCell",
    "SimulatedKitting",
    "SimulatedThing",
    "SimulatedWork",
]
