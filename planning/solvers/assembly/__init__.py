"""Assembly planning: from a brick model or a mechanism to the steps that build it.

After Nägele, Schierl, Hoffmann and Reif, "Automatic Planning of Manufacturing Processes using
Spatial Construction Plan Analysis and Extensible Heuristic Search" (ICINCO 2018).
"""

from planning.solvers.assembly.brick import Brick
from planning.solvers.assembly.colors import rgb
from planning.solvers.assembly.formats.brick_json import from_data
from planning.solvers.assembly.formats.ldraw.export import to_ldraw
from planning.solvers.assembly.formats.reading import EXTENSIONS, load, read
from planning.solvers.assembly.model import ManualPart, Model
from planning.solvers.assembly.plan import OPERATOR, PlanWarning, Result, Step
from planning.solvers.assembly.planner import solve
from planning.solvers.assembly.settings import Reach, Settings

__all__ = [
    "EXTENSIONS",
    "OPERATOR",
    "Brick",
    "ManualPart",
    "Model",
    "PlanWarning",
    "Reach",
    "Result",
    "Settings",
    "Step",
    "from_data",
    "load",
    "read",
    "rgb",
    "solve",
    "to_ldraw",
]
