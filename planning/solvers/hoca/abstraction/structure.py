"""How the outer variables fall apart once the resources that they share are set aside.

A *hub*, such as a gripper, ties otherwise separate variables into one component of the causal
graph. Without the hubs the components form *stages*, which can be solved one after another, and
*units*, such as a part with its colour and finish, which can be planned for one at a time.
"""

from itertools import chain

import networkx as nx

from planning.solvers.hoca.abstraction import causal
from planning.solvers.hoca.abstraction.hierarchy import Hierarchy
from planning.solvers.hoca.mdp.model import Mask, Option, State, union
from planning.solvers.hoca.mdp.subproblem import Advice, Subproblem
from planning.solvers.outcome import Budget

MAX_OUTLOOK_STATES = 20_000


class Structure:
    """`stages` and `unit_layers` run from effects to causes: the highest comes first."""

    def __init__(self, hierarchy: Hierarchy, budget: Budget) -> None:
        self.hierarchy = hierarchy
        graph = causal.option_graph(hierarchy.model, hierarchy.options, hierarchy.outer_mask)
        hubs = self._find_hubs(graph, budget)
        self.hubs = union(hubs)
        graph.remove_nodes_from(hubs)
        layers = causal.component_layers(graph)[::-1]
        self.unit_layers = self._find_units(graph, layers)
        self.units = [unit for layer in self.unit_layers for unit in layer]
        self._small_units = [
            unit for unit in self.units if hierarchy.model.size(unit.mask) <= MAX_OUTLOOK_STATES
        ]
        self.stages = [
            self._stage(union(component), union(_causes(graph, component)))
            for component in chain(*layers, [frozenset(hubs)])
            if union(component) & hierarchy.goal.mask
        ]

    def outlook(self, state: State, budget: Budget) -> dict[Subproblem, Advice]:
        """What the units that are quick to solve say of a state.

        A unit is a relaxation: a state that is dead or uncertain there is so in truth.
        """
        return {unit: unit.advice(state, budget) for unit in self._small_units}

    def is_doomed(self, state: State, budget: Budget) -> bool:
        return any(advice.is_dead for advice in self.outlook(state, budget).values())

    def is_at_risk(self, state: State, budget: Budget) -> bool:
        return not all(advice.certain for advice in self.outlook(state, budget).values())

    def permits(self, state: State, option: Option) -> bool:
        return all(unit.permits(state, option) for unit in self.units if unit.mask & option.writes)

    def _find_hubs(self, graph: nx.DiGraph, budget: Budget) -> list[Mask]:
        """The busiest variables that never change alone and that hold a component together."""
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

    def _find_units(
        self, graph: nx.DiGraph, layers: list[list[frozenset[Mask]]]
    ) -> list[list[Subproblem]]:
        """A unit is a core, which uses a hub or has no cause, and its effects short of a core.

        A part that is joined to a base depends on the base, yet stays a unit of its own.
        """
        with_hub = union(o.writes for o in self.hierarchy.options if o.writes & self.hubs)
        cores = [
            [part for part in layer if union(part) & with_hub or not _causes(graph, part)]
            for layer in layers
        ]
        passive = set(graph).difference(*chain(*cores))
        return [
            [self._unit(graph.subgraph(core | passive), core) for core in layer] for layer in cores
        ]

    def _unit(self, graph: nx.DiGraph, core: frozenset[Mask]) -> Subproblem:
        mask = union(core | nx.descendants(graph, min(core)))
        options = [o.project(mask) for o in self.hierarchy.options if o.writes & mask]
        return Subproblem(mask, options, self.hierarchy.goal.within(mask))

    def _stage(self, own: Mask, causes: Mask) -> Subproblem:
        mask = own | causes | self.hubs
        options = [o for o in self.hierarchy.options if not (o.pre.mask | o.writes) & ~mask]
        return Subproblem(mask, options, self.hierarchy.goal.within(own))


def _causes(graph: nx.DiGraph, component: frozenset[Mask]) -> set[Mask]:
    """The other variables on which a component depends, directly or not."""
    member = min(component)
    return set(nx.ancestors(graph, member)) - component if member in graph else set()


def _count_components(graph: nx.DiGraph, without: list[Mask]) -> int:
    rest = graph.copy()
    rest.remove_nodes_from(without)
    return int(nx.number_strongly_connected_components(rest))
