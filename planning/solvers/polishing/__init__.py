"""Polishing paths from a part's mesh (Wang et al. 2016, section 4.1)."""

from planning.solvers.polishing.mesh import MM_PER_UNIT, Mesh
from planning.solvers.polishing.path import Tool, ToolPath, Waypoint
from planning.solvers.polishing.reading import load, read
from planning.solvers.polishing.solver import Result, solve

__all__ = ["MM_PER_UNIT", "Mesh", "Result", "Tool", "ToolPath", "Waypoint", "load", "read", "solve"]
