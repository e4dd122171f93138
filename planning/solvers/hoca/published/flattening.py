"""From options, which remember what they are doing, to a policy that needs only the state."""

from collections import defaultdict
from dataclasses import replace

from planning.solvers.hoca.mdp import bellman
from planning.solvers.hoca.mdp.model import Option, Partial, State
from planning.solvers.hoca.mdp.space import MAX_STATES, TooLarge, explore
from planning.solvers.hoca.published.abstraction import OptionHierarchy
from planning.solvers.hoca.published.learning import HierarchicalOption
from planning.solvers.outcome import Budget

Calls = tuple[HierarchicalOption, ...]
"""The options under way, outermost first."""


def flatten(hierarchy: OptionHierarchy, budget: Budget) -> dict[State, Option] | None:
    """The actions that the options take, or None unless they make the goal certain.

    Where two options pass through one state with different actions, the cheaper is kept. The
    policy therefore costs no more than following each option to its end.
    """
    originals = {
        replace(action, pre=Partial(-1, state)): action
        for state, actions in _actions_taken(hierarchy, budget).items()
        for action in actions.values()
    }
    space = explore([hierarchy.start], list(originals), hierarchy.model.goal, budget)
    _, certain, safe = bellman.prospects(space, budget)
    if not certain[0]:
        return None
    space = space.keep(safe)
    _, policy = bellman.least_costs(space, space.by_row(a.cost for a in originals), budget)
    return {state: originals[action] for state, action in space.chosen(policy).items()}


def _actions_taken(hierarchy: OptionHierarchy, budget: Budget) -> dict[State, dict[str, Option]]:
    taken: dict[State, dict[str, Option]] = defaultdict(dict)
    pending: list[tuple[State, Calls]] = [(hierarchy.start, ())]
    seen = set(pending)
    while pending:
        budget.check()
        if len(seen) > MAX_STATES:
            raise TooLarge
        state, calls = pending.pop()
        if not hierarchy.model.goal.holds(state) and (calls := _descend(hierarchy, state, calls)):
            action = calls[-1].action
            taken[state][action.name] = action
            fresh = [(to, calls[:-1]) for _, to in action.successors(state)]
            pending += [node for node in dict.fromkeys(fresh) if node not in seen]
            seen.update(fresh)
    return taken


def _descend(hierarchy: OptionHierarchy, state: State, calls: Calls) -> Calls:
    """Go down the execution tree to the next primitive action. Empty where there is none."""
    option = calls[-1] if calls else hierarchy.choose(state)
    calls = calls[:-1]
    while option and (subtask := option.subtask):
        if subtask.goal.holds(state):
            option = option.father
        else:
            calls, option = (*calls, option), subtask.choose(state)
    return (*calls, option) if option else ()
