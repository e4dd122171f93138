"""All that the methods know. They only read it; whoever runs them keeps it up to date."""

from dataclasses import dataclass, field

from planning.solvers.kitting.cell import Cell
from planning.solvers.kitting.commands import Command
from planning.solvers.kitting.kits import Kit
from planning.solvers.kitting.world import World


@dataclass
class Floor:
    cell: Cell
    world: World
    # By name, in the order of their joining. Replace one to change it, and remove it to cancel it.
    kits: dict[str, Kit] = field(default_factory=dict)
    # By device: each command from the moment it is triggered until its report is recorded.
    under_way: dict[str, Command] = field(default_factory=dict)
    now: float = 0
    down: set[str] = field(default_factory=set)  # devices that must not be given a command
