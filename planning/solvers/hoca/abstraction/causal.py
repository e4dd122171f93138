"""Variable dependency analysis: Wang et al. (2016), section 5.2."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import product
from typing import TypeVar

import networkx as nx

from planning.solvers.hoca.mdp.model import Mask, Model, Option
from planning.solvers.rmdp import Problem

Node = TypeVar("Node", bound=Hashable)


def causal_graph(problem: Problem) -> nx.DiGraph:
    """Algorithm 1: an arc from u to v when an action that writes v reads or writes u."""
    uses = (
        (list(action.pre), [name for outcome in action.outcomes for name in outcome.set])
        for action in problem.actions
    )
    return _graph(problem.variables, uses)


def layers(problem: Problem) -> list[frozenset[str]]:
    """Figure 8, lowest layer first: components of equal depth in the causal graph share one."""
    return [frozenset().union(*layer) for layer in component_layers(causal_graph(problem))]


def option_graph(model: Model, options: Sequence[Option], among: Mask = -1) -> nx.DiGraph:
    """The causal graph of some options. Its nodes are the masks of single variables."""
    nodes = [variable.mask for variable in model.variables_in(among)]
    uses = (
        ([node for node in nodes if node & reads], [node for node in nodes if node & writes])
        for reads, writes in sorted({(option.pre.mask, option.writes) for option in options})
    )
    return _graph(nodes, uses)


def component_layers(graph: nx.DiGraph) -> list[list[frozenset]]:
    """Strongly connected components by depth. Each depends on earlier layers only."""
    components = nx.condensation(graph)
    return [
        sorted((frozenset(components.nodes[node]["members"]) for node in layer), key=min)
        for layer in nx.topological_generations(components)
    ]


def _graph(nodes: Iterable[Node], uses: Iterable[tuple[list[Node], list[Node]]]) -> nx.DiGraph:
    graph = nx.DiGraph()
    graph.add_nodes_from(nodes)
    for reads, writes in uses:
        graph.add_edges_from((u, v) for u, v in product(reads + writes, writes) if u != v)
    return graph
