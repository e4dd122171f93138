"""A solution to a PPDDL task, in the task's own words."""

from collections.abc import Iterable, Iterator

import numpy as np

from planning.solvers.hoca import DeadEnd
from planning.solvers.hoca.mdp.model import union
from planning.solvers.hoca.mdp.space import Ints, Mdp
from planning.solvers.ppddl.exploration import Explorer
from planning.solvers.ppddl.ground import Problem


class Policy:
    """Answers for every state that it can reach from the initial state."""

    def __init__(self, problem: Problem, explorer: Explorer, mdp: Mdp, rows: Ints) -> None:
        self._problem, self._numbers, self._names = problem, explorer.numbers, explorer.names
        is_chosen = np.zeros(len(mdp.source), dtype=bool)
        is_chosen[rows[rows >= 0]] = True
        self._mdp = mdp.keep(is_chosen)

    def action(self, atoms: Iterable[str]) -> str | None:
        """What to do where just these atoms, such as "(at truck depot)", hold. None in the goal.

        Raises `DeadEnd` if the policy has no way from there to the goal.
        """
        state = union(self._problem.atoms.get(atom, 0) for atom in atoms)
        if self._problem.goal.holds(state):
            return None
        if (row := self._row(self._numbers.get(state, -1))) is None:
            raise DeadEnd("the policy has no way to the goal from this state")
        return self._names[int(self._mdp.option[row])]

    def likeliest_actions(self) -> Iterator[str]:
        """Follow each action's likeliest outcome that leads somewhere new."""
        state, seen = 0, set()
        while state not in seen and (row := self._row(state)) is not None:
            seen.add(state)
            yield self._names[self._mdp.option[row]]
            ranked = self._mdp.successors[row, np.argsort(-self._mdp.chances[row], kind="stable")]
            state = next((to for to in ranked.tolist() if to not in seen), state)

    def _row(self, state: int) -> int | None:
        first, last = np.searchsorted(self._mdp.source, [state, state + 1])
        return int(first) if first < last else None
