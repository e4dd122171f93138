"""Kitting with two arms on one rail: the cell, the recorded world and the refinement methods."""

from planning.solvers.kitting.agenda import Agenda, Ticket
from planning.solvers.kitting.cell import Cell
from planning.solvers.kitting.commands import Command
from planning.solvers.kitting.floor import Floor
from planning.solvers.kitting.kits import Kit, Pose, Slot
from planning.solvers.kitting.methods import Methods
from planning.solvers.kitting.rollouts import lookahead
from planning.solvers.kitting.world import World, record

__all__ = [
    "Agenda",
    "Cell",
    "Command",
    "Floor",
    "Kit",
    "Methods",
    "Pose",
    "Slot",
    "Ticket",
    "World",
    "lookahead",
    "record",
]
