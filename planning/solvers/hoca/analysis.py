"""Everything that is worked out once for a problem, before any search."""

from planning.solvers.hoca.abstraction.hierarchy import Hierarchy, navigators, roots_at
from planning.solvers.hoca.abstraction.structure import Structure
from planning.solvers.hoca.heuristics.serial import SerialPolicy
from planning.solvers.hoca.mdp.model import Model, State
from planning.solvers.outcome import Budget
from planning.solvers.rmdp import Facts, Problem


class Analysis:
    """Holds for every state in which the model's constants are as they are in `facts`."""

    def __init__(self, problem: Problem, facts: Facts, budget: Budget) -> None:
        self.facts = dict(facts)
        self.model = Model(problem, facts)
        self.start = self.model.pack(facts)
        self._navigators = navigators(self.model, budget)
        roots = roots_at(self.start, self._navigators, self.model.goal)
        self.hierarchy = Hierarchy(self.model, roots)
        self._serial: dict[object, SerialPolicy] = {}

    def serial(self, state: State, budget: Budget) -> SerialPolicy:
        """The serial policy for the roots as they are in this state."""
        roots = roots_at(state, self._navigators, self.model.goal)
        key = tuple(roots.items())
        if key not in self._serial:
            is_usual = roots == self.hierarchy.roots
            hierarchy = self.hierarchy if is_usual else Hierarchy(self.model, roots)
            self._serial[key] = SerialPolicy(Structure(hierarchy, budget))
        return self._serial[key]
