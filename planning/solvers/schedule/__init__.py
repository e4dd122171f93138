"""Finite-capacity scheduling: a flexible job shop with calendars, due dates and transport."""

from planning.solvers.schedule.breaks import NO_BREAKS, Break, Breaks
from planning.solvers.schedule.fjsp import load
from planning.solvers.schedule.problem import Deadline, Job, Mode, Operation, Shop, Slot, Timetable
from planning.solvers.schedule.solver import Result, solve

__all__ = [
    "NO_BREAKS",
    "Break",
    "Breaks",
    "Deadline",
    "Job",
    "Mode",
    "Operation",
    "Result",
    "Shop",
    "Slot",
    "Timetable",
    "load",
    "solve",
]
