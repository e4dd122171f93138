"""Paths for a palletising arm: the hierarchical MDP of Liu et al. (2014), with a proven bound."""

from planning.solvers.arm.scene import Scene, load
from planning.solvers.arm.solver import TOLERANCE, Method, Result, solve

__all__ = ["TOLERANCE", "Method", "Result", "Scene", "load", "solve"]
