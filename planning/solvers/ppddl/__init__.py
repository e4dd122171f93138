"""PPDDL, the language of the International Probabilistic Planning Competition: read, solve, write.

`docs/task-planning.md` describes the dialect and its limits.
"""

from planning.solvers.ppddl.lifted import Task
from planning.solvers.ppddl.policy import Policy
from planning.solvers.ppddl.reading import load, parse
from planning.solvers.ppddl.solver import Result, solve
from planning.solvers.ppddl.writing import Files, original_name, write

__all__ = ["Files", "Policy", "Result", "Task", "load", "original_name", "parse", "solve", "write"]
