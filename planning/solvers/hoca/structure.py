"""How the outer variables fall apart once the resources that they share are set aside.

A *hub*, such as a gripper, ties otherwise separate variables into one component of the causal
graph. Without the hubs the components form *stages*, which can be solved one after another, and
*units*, such as a part with its colour and finish, which can be planned for one at a time.
"""

from contextlib import suppress

import networkx as nx

from planning.solvers.hoca import causal
from planning.solvers.hoca.hierarchy import Hierarchy
from planning.solvers.hoca.model import Mask, Option, State, union
from planning.solvers.hoca.space import TooLarge
from planning.solvers.hoca.subproblem import Advice, Subproblem
from planning.solvers.outcome import Budget

MAX_PIECE_STATES = 20_000


class Structure:
    """`stages` and `units` both list what depends on others before what it depends on."""

    def __init__(self, hierarchy: Hierarchy, budget: Budget) -> None:
        self.hierarchy = hierarchy
        graph = causal.option_graph(hierarchy.model, hierarchy.options, hierarchy.outer_mask)
        hubs = self._find_hubs(graph, budget)
        self.hubs = union(hubs)
        graph.remove_nodes_from(hubs)
        components = [part for layer in causal.component_layers(graph) for part in layer][::-1]
        # A unit grows from a component that uses a hub, or that depends on nothing.
        with_hub = union(o.writes for o in hierarchy.options if o.writes & self.hubs)
        cores = [c for c in components if union(c) & with_hub or not _above(graph, c)]
        passive = set(graph).difference(*cores)
        self.units = [self._unit(graph.subgraph(core | passive), core) for core in cores]
        self.stages = [
            self._stage(union(part), union(_above(graph, part)))
            for part in [*components, frozenset(hubs)]
            if union(part) & hierarchy.goal.mask
        ]

    def outlook(self, state: State, budget: Budget) -> dict[Subproblem, Advice]:
        """What the units say of a state, leaving out any that are too large to say.

        A unit is a relaxation: a state that is dead or uncertain there is so in truth.
        """
        outlook = {}
        for unit in self.units:
            with suppress(TooLarge):
                outlook[unit] = unit.advice(state, budget)
        return outlook

    def is_doomed(self, state: State, budget: Budget) -> bool:
        return any(advice.is_dead for advice in self.outlook(state, budget).values())

    def is_at_risk(self, state: State, budget: Budget) -> bool:
        return not all(advice.certain for advice in self.outlook(state, budget).values())

    def permits(self, state: State, option: Option) -> bool:
        return all(unit.permits(state, option) for unit in self.units if unit.mask & option.writes)

    def _find_hubs(self, graph: nx.DiGraph, budget: Budget) -> list[Mask]:
        """Take out the busiest variables that only change with others, while cycles remain."""
        hubs: list[Mask] = []
        for variable in sorted(graph, key=self._traffic, reverse=True):
            budget.check()
            remaining = ~union(hubs)
            if all(option.writes & remaining != variable for option in self.hierarchy.options):
                hubs.append(variable)
        for variable in hubs[::-1]:
            budget.check()
            others = [hub for hub in hubs if hub != variable]
            if _count_components(graph, others) >= _count_components(graph, hubs):
                hubs = others  # it ties nothing together
        return hubs

    def _traffic(self, variable: Mask) -> float:
        writers = sum(1 for option in self.hierarchy.options if option.writes & variable)
        return writers / self.hierarchy.model.size(variable)

    def _unit(self, graph: nx.DiGraph, core: frozenset[Mask]) -> Subproblem:
        mask = union(core | nx.descendants(graph, min(core)))
        options = [o.project(mask) for o in self.hierarchy.options if o.writes & mask]
        return Subproblem(mask, options, self.hierarchy.goal.within(mask), MAX_PIECE_STATES)

    def _stage(self, own: Mask, causes: Mask) -> Subproblem:
        mask = own | causes | self.hubs
        options = [o for o in self.hierarchy.options if not (o.pre.mask | o.writes) & ~mask]
        return Subproblem(mask, options, self.hierarchy.goal.within(own), MAX_PIECE_STATES)


def _above(graph: nx.DiGraph, component: frozenset[Mask]) -> set[Mask]:
    """The other variables on which a component depends, directly or not."""
    member = min(component)
    return set(nx.ancestors(graph, member)) - component if member in graph else set()


def _count_components(graph: nx.DiGraph, without: list[Mask]) -> int:
    rest = graph.copy()
    rest.remove_nodes_from(without)
    return int(nx.number_strongly_connected_components(rest))
