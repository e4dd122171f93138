"""Flat value iteration and policy evaluation, sharing no code with the planner."""

from itertools import product

import numpy as np
from scipy.sparse import csr_matrix, identity
from scipy.sparse.csgraph import breadth_first_order
from scipy.sparse.linalg import spsolve

from planning.solvers.hoca import DeadEnd


class Oracle:
    """The highest goal probability, and the least cost that goes with it, for every state."""

    def __init__(self, problem):
        names = list(problem.variables)
        self.states = [
            dict(zip(names, values, strict=True)) for values in product(*problem.variables.values())
        ]
        self._numbers = {frozenset(s.items()): n for n, s in enumerate(self.states)}
        self._goal = np.array([problem.goal.items() <= s.items() for s in self.states])
        self._tabulate(problem.actions)
        self.probability = self._highest_probability()
        self.cost = self._least_cost()

    def optimum(self, state):
        number = self._numbers[frozenset(state.items())]
        return self.probability[number], self.cost[number]

    def _tabulate(self, actions):
        rows = [
            (number, action)
            for number, state in enumerate(self.states)
            for action in actions
            if action.pre.items() <= state.items() and not self._goal[number]
        ]
        self._source = np.array([number for number, _ in rows], dtype=int)
        self._price = np.array([action.cost for _, action in rows])
        entries = [
            (row, self._numbers[frozenset((self.states[number] | o.set).items())], o.p)
            for row, (number, action) in enumerate(rows)
            for o in action.outcomes
        ]
        row, column, p = np.array(entries).reshape(-1, 3).T
        self._matrix = csr_matrix((p, (row, column)), shape=(len(rows), len(self.states)))

    def _highest_probability(self):
        values = self._goal.astype(float)
        while True:
            before = values.copy()
            np.maximum.at(values, self._source, self._matrix @ before)
            if (values - before <= 1e-15 * values).all():
                return values

    def _least_cost(self):
        """From above, since from below a free cycle would pass for a solution."""
        keeps = self._matrix @ self.probability >= self.probability[self._source] * (1 - 1e-10)
        values = np.where(self._goal | (self.probability == 0), 0.0, 1e7)
        while True:
            before = values.copy()
            offers = self._price + self._matrix @ before
            np.minimum.at(values, self._source[keeps], offers[keeps])
            if (before - values <= 1e-13 * (1 + values)).all():
                return values


def follow(problem, policy, start=None):
    """A policy's goal probability and expected cost. Fails if it is illegal or never ends."""
    actions = {action.name: action for action in problem.actions}
    states = [start or problem.init]
    numbers, entries, gains, ends = {frozenset(states[0].items()): 0}, [], [], []
    for number, state in enumerate(states):
        try:
            name = policy.action(state)
            assert (name is None) == problem.is_goal(state)
        except DeadEnd:
            name = None
        gains.append((problem.is_goal(state), actions[name].cost if name else 0))
        if name is None:
            ends.append(number)
            continue
        assert actions[name].pre.items() <= state.items(), f"{name} is illegal in {state}"
        for outcome in filter(lambda outcome: outcome.p, actions[name].outcomes):
            after = state | outcome.set
            if numbers.setdefault(frozenset(after.items()), len(states)) == len(states):
                states.append(after)
            entries.append((number, numbers[frozenset(after.items())], outcome.p))
    size = len(states)
    row, column, p = np.array(entries + [(end, size, 1) for end in ends]).T
    matrix = csr_matrix((p, (row, column)), shape=(size + 1, size + 1))
    ending = breadth_first_order(matrix.T, size, return_predecessors=False)
    assert len(ending) == size + 1, "the policy can loop for ever"
    values = spsolve((identity(size) - matrix[:size, :size]).tocsc(), np.array(gains, dtype=float))
    return tuple(values.reshape(size, 2)[0])


def least_certain_cost(problem):
    """Value iteration from above on an array with an axis for each variable.

    Far quicker than `Oracle`, but only for a problem whose goal can be made certain.
    """

    def where(facts):
        return tuple(
            slice(at := values.index(facts[name]), at + 1) if name in facts else slice(None)
            for name, values in problem.variables.items()
        )

    costs = np.full([len(values) for values in problem.variables.values()], 1e9)
    costs[where(problem.goal)] = 0
    backups = [
        (a.cost, costs[where(a.pre)], [(o.p, costs[where(a.pre | o.set)]) for o in a.outcomes])
        for a in problem.actions
    ]
    while True:
        before = costs.copy()
        for cost, here, outcomes in backups:
            np.minimum(here, cost + sum(p * there for p, there in outcomes), out=here)
        if (before - costs <= 1e-9 * costs).all():
            return costs[where(problem.init)].item()
