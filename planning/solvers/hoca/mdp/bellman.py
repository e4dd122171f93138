"""Goal probability, shortest routes and least expected cost in an explicit MDP.

A policy here is an array that holds a row for each state, or -1 where the run ends. Each
algorithm changes a state's row only for a strict gain. That keeps its policy proper at all
times, even where some cycles cost nothing.
"""

from typing import NamedTuple

import numpy as np

from planning.solvers.hoca.mdp.chain import MAX_DENSE, absorb
from planning.solvers.hoca.mdp.space import Flags, Floats, Ints, Mdp
from planning.solvers.outcome import Budget

LEAST_GAIN = 1e-11
"""A smaller relative gain is taken for rounding."""

EQUAL_CHANCE = 1e-9


class Prospects(NamedTuple):
    alive: Flags  # states that can reach the goal
    certain: Flags  # states that can reach it with probability 1
    safe: Flags  # rows that give up no goal probability


def prospects(space: Mdp, budget: Budget) -> Prospects:
    """Which states are alive or certain follows from the graph alone, so no risk is too small."""
    alive = _reaching(space, budget)
    certain = almost_sure(space, budget)
    safe = certain[space.successors].all(axis=1) & ~space.is_goal[space.source]
    risky = (alive & ~certain)[space.source]
    if risky.any():
        safe[risky] = _keep_probability(space.keep(risky), certain, budget)
    return Prospects(alive, certain, safe)


def almost_sure(space: Mdp, budget: Budget) -> Flags:
    """The states that can reach the goal by rows which never lead outside those same states."""
    while True:
        inside = _reaching(space, budget)
        stays = inside[space.successors].all(axis=1) | ~inside[space.source]
        if stays.all():
            return inside
        space = space.keep(stays)


def shortest_routes(space: Mdp, ends: Flags, costs: Floats, budget: Budget) -> tuple[Floats, Ints]:
    """Bellman-Ford where any outcome can be had for its row's cost over its probability.

    A state's distance and row depend, to the last bit, only on the states that it can reach.
    """
    tries = 1 / np.maximum(space.chances, 1e-100)
    weights = np.where(space.chances > 0, costs[:, None] * tries, np.inf).T.copy()
    successors = space.successors.T.copy()
    distances, policy = np.where(ends, 0.0, np.inf), np.full(len(ends), -1)
    while _improve(space, (weights + distances[successors]).min(axis=0), distances, policy, 0.0):
        budget.check()
    return distances, policy


def least_costs(space: Mdp, costs: Floats, budget: Budget) -> tuple[Floats, Ints]:
    """The least expected cost until the goal or a dead end, given a space of safe rows."""
    _, policy = shortest_routes(space, space.is_goal, costs, budget)
    return minimise(space, costs, policy, budget)


def policy_costs(space: Mdp, costs: Floats, policy: Ints, budget: Budget) -> Floats:
    acting = np.flatnonzero(policy >= 0)
    rows = policy[acting]
    gains = np.zeros(len(policy))
    gains[acting] = costs[rows]
    source = np.repeat(acting, space.chances.shape[1])
    values = absorb(
        source, space.successors[rows].ravel(), space.chances[rows].ravel(), gains, budget
    )
    return np.where(policy >= 0, values, 0.0)


def minimise(space: Mdp, costs: Floats, policy: Ints, budget: Budget) -> tuple[Floats, Ints]:
    """Improve a proper policy: by policy iteration if small, else value iteration from above."""
    values, scale = policy_costs(space, costs, policy, budget), costs.max(initial=0.0)
    while True:
        budget.check()
        margin = LEAST_GAIN * (np.abs(values) + scale)
        if not _improve(space, costs + space.expect(values), values, policy, margin):
            return values, policy
        if len(values) <= MAX_DENSE:
            values = policy_costs(space, costs, policy, budget)


def _improve(
    space: Mdp, offers: Floats, values: Floats, policy: Ints, margin: Floats | float
) -> bool:
    """Give each state its first best row, if that gains more than the margin. True if any did."""
    rows = np.flatnonzero(offers < (values - margin)[space.source])
    np.minimum.at(values, space.source[rows], offers[rows])
    rows = rows[offers[rows] == values[space.source[rows]]]
    states, first = np.unique(space.source[rows], return_index=True)
    policy[states] = rows[first]
    return len(rows) > 0


def _reaching(space: Mdp, budget: Budget) -> Flags:
    reached, successors = space.is_goal.copy(), space.successors.T.copy()
    while (found := reached[successors].any(axis=0) & ~reached[space.source]).any():
        budget.check()
        reached[space.source[found]] = True
    return reached


def _keep_probability(risky: Mdp, certain: Flags, budget: Budget) -> Flags:
    """Which rows attain the highest probability of getting to a certain state."""
    # The chance of getting there in this step, negated, is a cost like any other.
    costs = -risky.expect(certain.astype(float))
    _, policy = shortest_routes(risky, certain, np.ones(len(costs)), budget)
    values, policy = minimise(risky, costs, policy, budget)
    attains = costs + risky.expect(values) <= values[risky.source] * (1 - EQUAL_CHANCE)
    attains[policy[policy >= 0]] = True  # so that rounding cannot cut a state off from the goal
    return attains
