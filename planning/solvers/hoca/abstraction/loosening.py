"""A hierarchy for problems that just miss having one.

If a vehicle is slower when laden, its moves read the gripper, and the vehicle shares a causal
component with every part. Leaving such conditions out frees it again. A policy for that looser
problem cannot be followed, but it shows which outer states are worth a closer look.
"""

from copy import copy
from dataclasses import replace

from planning.solvers.hoca.abstraction.hierarchy import Hierarchy, navigators, roots_at
from planning.solvers.hoca.mdp.model import Mask, Model, State, union
from planning.solvers.outcome import Budget


def loosen(hierarchy: Hierarchy, start: State, budget: Budget) -> Hierarchy | None:
    """The hierarchy in which vehicles move unconditionally, if that gives more roots."""
    model = hierarchy.model
    outer = model.variables_in(hierarchy.outer_mask)
    if not (vehicles := union(v.mask for v in outer if _is_vehicle(model, v.mask))):
        return None
    looser = copy(model)
    looser.actions = [
        replace(action, pre=action.pre.within(action.writes))
        if action.writes & vehicles
        else action
        for action in model.actions
    ]
    roots = roots_at(start, navigators(looser, budget), model.goal)
    return Hierarchy(looser, roots) if len(roots) > len(hierarchy.roots) else None


def _is_vehicle(model: Model, variable: Mask) -> bool:
    """It changes alone, from a known value, and it can come back to a value that it left."""
    moves = [action for action in model.actions if action.writes & variable]
    if not all(move.writes == variable and move.pre.mask & variable for move in moves):
        return False
    origins = {move.pre.bits & variable for move in moves}
    return bool(moves) and origins <= {e.bits for move in moves for _, e in move.outcomes}
