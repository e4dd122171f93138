"""How the planner sees a problem, as plain data for a person to inspect."""

import math
from typing import TypedDict

from planning.solvers.hoca.abstraction import causal
from planning.solvers.hoca.analysis import Analysis
from planning.solvers.hoca.mdp.model import Mask
from planning.solvers.outcome import Budget
from planning.solvers.rmdp import Problem


class Inspection(TypedDict):
    """JSON as it stands. Every list of variables is sorted by name."""

    layers: list[list[list[str]]]  # lowest first; each lists its strongly connected components
    edges: list[list[str]]  # of the causal graph: cause, effect
    roots: list[str]
    hubs: list[str]
    units: list[list[str]]
    ignored: list[str]  # variables that do not change or that cannot matter to the goal
    actions: int
    relevant_actions: int
    log10_states: float  # since the count itself may overflow a JSON reader


def inspect(problem: Problem) -> Inspection:
    """The analysis that precedes any search, so it also serves a problem with no solution."""
    budget, graph = Budget(math.inf), causal.causal_graph(problem)
    analysis = Analysis(problem, problem.init, budget)
    model, structure = analysis.model, analysis.serial(analysis.start, budget).structure

    def names(mask: Mask) -> list[str]:
        return sorted(variable.name for variable in model.variables_in(mask))

    return Inspection(
        layers=[list(map(sorted, layer)) for layer in causal.component_layers(graph)],
        edges=sorted(map(list, graph.edges)),
        roots=names(analysis.hierarchy.root_mask),
        hubs=names(structure.hubs),
        units=sorted(names(unit.mask) for unit in structure.units),
        ignored=sorted(problem.variables.keys() - model.variables.keys()),
        actions=len(problem.actions),
        relevant_actions=len(model.actions),
        log10_states=math.fsum(math.log10(len(values)) for values in problem.variables.values()),
    )
