"""The Reduced Markov Decision Process of Wang et al. (2016), section 5.1."""

from planning.solvers.rmdp.problem import Action, Facts, Outcome, Problem, load

__all__ = ["Action", "Facts", "Outcome", "Problem", "load"]
