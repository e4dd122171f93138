from devices.models.alarm import Alarm, Answer
from devices.models.calendar import CellCalendar, Maintenance, calendar_of
from devices.models.component import Announcement, Broker, Component, Program, VehicleMap, Wire
from devices.models.execution import (
    CellState,
    Command,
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
    "Announcement",
    "Answer",
    "Broker",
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
    "Program",
    "Promise",
    "Run",
    "Schedule",
    "SimulatedBrick",
    "SimulatedCell",
    "SimulatedKitting",
    "SimulatedThing",
    "SimulatedWork",
    "VehicleMap",
    "WhatIf",
    "Wire",
    "calendar_of",
]
