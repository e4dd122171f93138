"""The method as Wang et al. (2016) published it, kept as the baseline of the anytime planner."""

from planning.solvers.hoca.published.abstraction import OptionHierarchy
from planning.solvers.hoca.published.flattening import flatten

__all__ = ["OptionHierarchy", "flatten"]
