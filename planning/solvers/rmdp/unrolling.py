"""Unrolls a policy along its likeliest outcomes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from planning.solvers.rmdp.problem import Action, Facts, Problem

MAX_STEPS = 10_000


@dataclass(frozen=True)
class Step:
    action: Action
    before: Facts  # the state, were the steps taken one after another
    after: Facts

    def covers(self, other: Action) -> bool:
        """Whether `other` can stand in for this step without disturbing those that overlap it."""
        own = self.action
        return written_by(other) <= written_by(own) and used_by(other) <= used_by(own)


def written_by(action: Action) -> set[str]:
    return {variable for outcome in action.outcomes for variable in outcome.set}


def used_by(action: Action) -> set[str]:
    return written_by(action) | action.pre.keys()


def unroll(problem: Problem, policy: Callable[[Facts], str | None], state: Facts) -> Iterator[Step]:
    """Take each action's likeliest outcome that leads somewhere new, while there is one."""
    actions = {action.name: action for action in problem.actions}
    seen = {frozenset(state.items())}
    while len(seen) <= MAX_STEPS and (name := policy(state)):
        likeliest = sorted(actions[name].outcomes, key=lambda outcome: -outcome.p)
        successors = ({**state, **outcome.set} for outcome in likeliest if outcome.p)
        after = next((s for s in successors if frozenset(s.items()) not in seen), None)
        if after is None:
            return
        yield Step(actions[name], state, after)
        state = after
        seen.add(frozenset(state.items()))
