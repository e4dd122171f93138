"""Hierarchical option causal abstraction: Algorithms 2 and 4.

The policy is at best hierarchically optimal. With two layers of abstraction each option fetches
its own parts, so no trip is shared. With none, this is flat Q-learning.
"""

from collections.abc import Sequence
from random import Random

import networkx as nx

from planning.solvers.hoca.abstraction import causal
from planning.solvers.hoca.analysis import Analysis
from planning.solvers.hoca.mdp.model import Mask, Partial, State, union
from planning.solvers.hoca.published.learning import HierarchicalOption, Subtask
from planning.solvers.outcome import Budget

Options = Sequence[HierarchicalOption]


class OptionHierarchy:
    """Making one learns the options (lines 1 to 10). Each `episode` then learns for the goal.

    The goal is divided by layers, highest first, and not fact by fact: a lower layer's options
    change nothing above it, so no part of the goal can undo an earlier one.
    """

    def __init__(self, analysis: Analysis, abstractions: int, seed: int, budget: Budget) -> None:
        self.model, self.start = model, start = analysis.model, analysis.start
        self._rng, self._budget = Random(seed), budget
        self._graph = causal.option_graph(model, model.actions)
        self._hubs = analysis.serial(start, budget).structure.hubs
        self._without_hubs = self._graph.subgraph(v for v in self._graph if not v & self._hubs)
        self._goals: list[Subtask] = []
        options: Options = [HierarchicalOption(action, action.pre) for action in model.actions]
        below = 0
        for layer in self._layers(abstractions):
            below |= layer
            active = [option for option in options if not option.variables & ~below]
            higher = [option for option in options if option.variables & ~below]
            options = self._abstract(higher, layer, below, active)
            if (goal := model.goal.within(layer)).mask:
                self._goals.insert(0, Subtask(below, active, goal, self._rng, budget))

    @property
    def has_converged(self) -> bool:
        return all(goal.has_converged for goal in self._goals)

    def episode(self) -> float:
        """Line 12, once from the initial state. Gives the cost, which is infinite on failure."""
        state, total = self.start, 0.0
        for goal in self._goals:
            state, cost = goal.episode(state)
            total += cost
        return total

    def choose(self, state: State) -> HierarchicalOption | None:
        """Line 13: the option for the first part of the goal that does not hold."""
        return next(goal for goal in self._goals if not goal.goal.holds(state)).choose(state)

    def _layers(self, abstractions: int) -> list[Mask]:
        """Line 2. The layers above those that are abstracted merge into one."""
        masks = [union(map(union, layer)) for layer in causal.component_layers(self._graph)]
        return [*masks[:abstractions], union(masks[abstractions:])]

    def _abstract(self, options: Options, layer: Mask, below: Mask, active: Options) -> Options:
        """Algorithm 2: an option's preconditions in this layer become its subgoal."""
        subgoals = sorted({option.pre.within(layer) for option in options})
        subtasks = {goal: self._learn(goal, below, active) for goal in subgoals if goal.mask}
        return [
            HierarchicalOption(option.action, option.pre.within(~layer), option, subtask)
            if (subtask := subtasks.get(option.pre.within(layer)))
            else option
            for option in options
        ]

    def _learn(self, subgoal: Partial, below: Mask, active: Options) -> Subtask:
        """Lines 7 and 8, over the variables that bear on the subgoal other than through a hub.

        The paper takes all the lower variables, which is exponential in the number of parts.
        They serve here only where the few do not, as when the gripper holds another part.
        """
        graph = self._without_hubs
        causes = union(union(nx.ancestors(graph, v)) for v in graph if v & subgoal.mask)
        scope = (subgoal.mask | causes | self._hubs) & below
        wider = Subtask(below, active, subgoal, self._rng, self._budget) if scope != below else None
        subtask = Subtask(scope, active, subgoal, self._rng, self._budget, wider)
        subtask.train(self.start)
        return subtask
