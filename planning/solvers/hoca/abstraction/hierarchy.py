"""One layer of abstract options above the roots: Wang et al. (2016), Algorithm 2."""

from collections.abc import Mapping
from dataclasses import replace
from statistics import fmean

from planning.solvers.hoca.abstraction import causal
from planning.solvers.hoca.abstraction.navigation import Navigator
from planning.solvers.hoca.mdp.model import Model, Option, Partial, State, union
from planning.solvers.outcome import Budget

Roots = Mapping[Navigator, frozenset[int]]
"""Each root, with the targets that it can tour."""

Table = dict[State, Option]
"""A policy over outer states. A drive changes no outer state, so following it needs no memory."""


def navigators(model: Model, budget: Budget) -> list[Navigator]:
    """One for each variable that moves and is a component by itself in the lowest causal layer."""
    written = union(action.writes for action in model.actions)
    layers = causal.component_layers(causal.option_graph(model, model.actions))
    alone = union(min(part) for layer in layers[:1] for part in layer if len(part) == 1)
    return [Navigator(model, variable, budget) for variable in model.variables_in(alone & written)]


def roots_at(state: State, candidates: list[Navigator], goal: Partial) -> Roots:
    """The candidates that can always be driven where they are wanted, starting from `state`.

    Any other, such as a vehicle facing a lane of no return, is planned for like a part.
    """
    return {
        root: targets
        for root in candidates
        if (targets := root.tour(state)) is not None
        and (not goal.mask & root.mask or goal.bits & root.mask in targets)
    }


class Hierarchy:
    """The problem over the outer variables, which are all but the roots.

    A root's preconditions become an option's subgoal. Roots cannot disturb each other or get
    stranded, so the abstraction keeps every state's goal probability.
    """

    def __init__(self, model: Model, roots: Roots) -> None:
        self.model, self.roots = model, roots
        self.root_mask = union(root.mask for root in roots)
        self.outer_mask = union(v.mask for v in model.variables_in(~self.root_mask))
        self.goal = model.goal.within(self.outer_mask)
        self.parking = model.goal.within(self.root_mask)
        self.options = [self._abstract(action) for action in model.actions if self._serves(action)]

    @property
    def is_lossless(self) -> bool:
        """Whether the best policy over options is also the best over actions.

        It is if no move slips: a drive then reveals nothing, so it can wait until it is needed.
        """
        return all(root.never_slips for root in self.roots)

    def covers(self, state: State) -> bool:
        return all(root.tour(state) == targets for root, targets in self.roots.items())

    def drive_cost(self, state: State, subgoal: Partial) -> float:
        return sum(
            root.routes[subgoal.bits & root.mask].costs[state & root.mask]
            for root in self.roots
            if root.mask & subgoal.mask
        )

    def next_action(self, state: State, option: Option | None) -> Option | None:
        """Move the first root that is out of place, or else act. With no option, park."""
        subgoal = option.subgoal if option else self.parking
        for root in self.roots:
            if root.mask & subgoal.mask & (state ^ subgoal.bits):
                return root.routes[subgoal.bits & root.mask].moves[state & root.mask]
        return option

    def _serves(self, action: Option) -> bool:
        return not action.writes & self.root_mask and all(
            action.pre.bits & root.mask in targets
            for root, targets in self.roots.items()
            if action.pre.mask & root.mask
        )

    def _abstract(self, action: Option) -> Option:
        subgoal = action.pre.within(self.root_mask)
        typical_drive = sum(
            fmean(root.routes[subgoal.bits & root.mask].costs[origin] for origin in targets)
            for root, targets in self.roots.items()
            if root.mask & subgoal.mask
        )
        pre = action.pre.within(self.outer_mask)
        return replace(action, pre=pre, subgoal=subgoal, typical_drive=typical_drive)
