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
from devices.models.figures import CountedDay, Outage
from devices.models.learning import LearningCell
from devices.models.schedule import PlanOperations, Promise, Schedule
from devices.models.simulation import (
    SimulatedBrick,
    SimulatedCell,
    SimulatedKitting,
    SimulatedThing,
    SimulatedWork,
)
from devices.models.what_if import WhatIf

__all__ = [
    "Alarm",
    "Answer",
    "CellCalendar",
    "CellState",
    "Command",
    "Component",
    "CountedDay",
    "Executor",
    "KittingRecord",
    "LearningCell",
    "Lease",
    "Maintenance",
    "Outage",
    "PlanOperations",
    "Promise",
    "Run",
    "Schedule",
    "SimulatedBrick",
    "SimulatedCell",
    "SimulatedKitting",
    "SimulatedThing",
    "SimulatedWork",
    "WhatIf",
    "calendar_of",
]
