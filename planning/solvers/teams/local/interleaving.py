"""INT: a clingo propagator that runs the geometric checks while the search places robots."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

from planning.solvers.teams.local.course import Places, paths_between
from planning.solvers.teams.local.geometry import Geometry

if TYPE_CHECKING:
    from clingo import Assignment, PropagateControl, PropagateInit


class Interleaver:
    def __init__(self, geometry: Geometry) -> None:
        self._geometry = geometry
        self._literal: dict[tuple[int, ...], int] = {}  # by robot, square and state
        self._atoms: dict[int, list[tuple[int, ...]]] = {}
        self._places: dict[int, Places] = defaultdict(dict)

    def init(self, init: "PropagateInit") -> None:
        """Clingo calls this before each search, when there may be new steps."""
        for atom in init.symbolic_atoms.by_signature("at", 3):
            key = tuple(argument.number for argument in atom.symbol.arguments)
            if key not in self._literal:
                self._literal[key] = literal = init.solver_literal(atom.literal)
                self._atoms.setdefault(literal, []).append(key)
                init.add_watch(literal)
                if init.assignment.is_true(literal):
                    self._places[key[2]][key[0]] = key[1]

    def propagate(self, control: "PropagateControl", changes: Sequence[int]) -> None:
        steps = set()
        for robot, square, state in (key for change in changes for key in self._atoms[change]):
            self._places[state][robot] = square
            steps |= {state, state + 1}
        for step in sorted(steps):
            if not self._check(control, step, dict(self._places[step - 1]), self._places[step]):
                return

    def undo(self, thread: int, assignment: "Assignment", changes: Sequence[int]) -> None:
        for robot, square, state in (key for change in changes for key in self._atoms[change]):
            if self._places[state].get(robot) == square:
                del self._places[state][robot]

    def _check(self, control: "PropagateControl", step: int, before: Places, after: Places) -> bool:
        """A robot with one known square holds at least that, so a partial step can be judged."""
        for _, robots in self._geometry.collisions(paths_between(before, after)):
            states = ((step - 1, before), (step, after))
            nogood = [self._literal[r, at[r], t] for r in robots for t, at in states if r in at]
            if not control.add_nogood(nogood) or not control.propagate():
                return False
        return True
