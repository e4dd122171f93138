"""Assembly planning: from a brick model to the pick and place steps that build it.

After Nägele, Schierl, Hoffmann and Reif, "Automatic Planning of Manufacturing Processes using
Spatial Construction Plan Analysis and Extensible Heuristic Search" (ICINCO 2018).
"""

from planning.solvers.assembly.brick import Brick
from planning.solvers.assembly.brick_json import from_data
from planning.solvers.assembly.colors import rgb
from planning.solvers.assembly.model import Model
from planning.solvers.assembly.planner import Result, solve
from planning.solvers.assembly.process import Step
from planning.solvers.assembly.reading import EXTENSIONS, load, read

__all__ = [
    "EXTENSIONS",
    "Brick",
    "Model",
    "Result",
    "Step",
    "from_data",
    "load",
    "read",
    "rgb",
    "solve",
]
