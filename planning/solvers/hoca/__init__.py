"""Task planning by Hierarchical Option Causal Abstraction, after Wang et al. (2016).

`docs/task-planning.md` describes the method, its guarantees and its limits.
"""

from planning.solvers.hoca.abstraction.causal import causal_graph, layers
from planning.solvers.hoca.inspection import Inspection, inspect
from planning.solvers.hoca.mdp.space import TooLarge
from planning.solvers.hoca.policy import DeadEnd, Policy, restore
from planning.solvers.hoca.solver import Method, Result, solve

__all__ = [
    "DeadEnd",
    "Inspection",
    "Method",
    "Policy",
    "Result",
    "TooLarge",
    "causal_graph",
    "inspect",
    "layers",
    "restore",
    "solve",
]
