"""The methods that the paper compares, each run by itself."""

import math

from planning.solvers.hoca import exact, infeasible
from planning.solvers.hoca.analysis import Analysis
from planning.solvers.hoca.incumbent import Incumbent
from planning.solvers.hoca.mdp.space import MAX_STATES
from planning.solvers.hoca.published import OptionHierarchy, flatten
from planning.solvers.outcome import Budget
from planning.solvers.rmdp import Problem

FIRST_ROUND_EPISODES = 100


class NothingLearned(Exception):
    def __str__(self) -> str:
        return "learning found no way that is certain to reach the goal"


def learn(
    analysis: Analysis, abstractions: int, seed: int, best: Incumbent, budget: Budget
) -> None:
    """Learn in rounds of doubling length, until the values are calm and a round gains nothing."""
    hierarchy = OptionHierarchy(analysis, abstractions, seed, budget)
    episodes, has_converged, before = 0, False, math.inf
    while not (has_converged and best.score and best.cost == before):
        before = best.cost
        costs = [hierarchy.episode() for _ in range(episodes or FIRST_ROUND_EPISODES)]
        episodes, has_converged = episodes + len(costs), hierarchy.has_converged
        if (policy := flatten(hierarchy, budget)) is not None:
            best.offer_actions(policy.get, f"Q-learning, {episodes} episodes")
        elif has_converged and not best.score and min(costs) == math.inf:
            raise NothingLearned


def iterate_values(problem: Problem, analysis: Analysis, best: Incumbent, budget: Budget) -> None:
    """Flat value iteration over every reachable state: optimal, where it fits."""
    model, start = analysis.model, analysis.start
    policy = exact.flat_policy(model, start, budget, MAX_STATES)
    if start not in policy and not model.goal.holds(start):
        serial = analysis.serial(start, budget)
        raise infeasible.blame(problem, serial, start & serial.hierarchy.outer_mask, budget)
    best.offer_actions(policy.get, "flat value iteration")
    best.is_optimal = True
