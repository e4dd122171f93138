from devices.models.alarm import Alarm, Answer
from devices.models.calendar import CellCalendar, Maintenance, calendar_of
from devices.models.execution import (
    CellState,
    Command,
    Component,
    Executor,
    KittingRecord,
    Lease,
    Run,
)
from devices.models.schedule import PlanOperations, Promise, Schedule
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
    "CellCalendar",
    "CellState",
    "Command",
    "Component",
    "Executor",
    "KittingRecord",
    "Lease",
    "Maintenance",
    "PlanOperations",
    "Promise",
    "Run",
    "Schedule",
    "SimulatedBrick",
    "SimulatedCell",
    "SimulatedKitting",
    "SimulatedThing",
    "SimulatedWork",
    "calendar_of",
]
