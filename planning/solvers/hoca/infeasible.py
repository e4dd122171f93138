"""Which goal facts to blame when the goal cannot be reached."""

from collections import defaultdict
from collections.abc import Sequence

from planning.solvers.hoca.model import Model, Partial, State, changes
from planning.solvers.rmdp import Facts, Problem


def never_achieved(problem: Problem, start: Facts) -> dict[str, str]:
    """The goal facts that stay out of reach even if no fact is ever lost (delete relaxation)."""
    readers = defaultdict(list)
    for action in problem.actions:
        for fact in action.pre.items():
            readers[fact].append(action)
    missing = {action.name: len(action.pre) for action in problem.actions}
    pending = [*start.items(), *(f for a in problem.actions if not a.pre for f in changes(a))]
    reached = set()
    while pending:
        reached.add(fact := pending.pop())
        for action in readers.pop(fact, ()):
            missing[action.name] -= 1
            if not missing[action.name]:
                pending.extend(changes(action))
    return {name: value for name, value in problem.goal.items() if (name, value) not in reached}


def conflict(model: Model, goal: Partial, reachable: Sequence[State]) -> tuple[list[str], bool]:
    """The goal's variables to blame, and whether their facts are only unreachable together.

    These are all that fail by themselves or, if there are none, a minimal set that fails jointly.
    """

    def fails(mask: int) -> bool:
        return not any(map(goal.within(mask).holds, reachable))

    variables = model.variables_in(goal.mask)
    if alone := [variable.name for variable in variables if fails(variable.mask)]:
        return alone, False
    blamed = goal.mask
    for variable in variables:
        if fails(blamed & ~variable.mask):
            blamed &= ~variable.mask
    return [variable.name for variable in model.variables_in(blamed)], True
