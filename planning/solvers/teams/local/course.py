"""An answer set of team.lp, read as a plan."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from planning.solvers.teams.local.geometry import Path
from planning.solvers.teams.local.task import Task, Terms
from planning.solvers.teams.situation import Action, Function

Places = dict[int, int]
"""The square of each robot that is on the grid."""


def guest_name(index: int) -> str:
    """Stands for a borrowed worker. No device can have this name."""
    return f"guest {index + 1}"


def paths_between(before: Places, after: Places) -> dict[int, Path]:
    """A robot that enters or leaves holds its square for the whole step."""
    ends = ((r, before.get(r, square), square) for r, square in (before | after).items())
    return {robot: (min(start, end), max(start, end)) for robot, start, end in ends}


class Course:
    def __init__(self, task: Task, terms: Terms, atoms: list[tuple[str, list[int]]]) -> None:
        self._task, self._type = task, terms.type
        self._names = [*task.robots, *map(guest_name, range(len(task.guests)))]
        self._atoms = [(name, numbers) for name, numbers in atoms if name != "at"]
        self.places: dict[int, Places] = defaultdict(dict)  # by state
        for robot, square, state in sorted(numbers for name, numbers in atoms if name == "at"):
            self.places[state][robot] = square
        self._horizon = terms.steps

    @cached_property
    def actions(self) -> list[Action]:
        actions = [self._action(name, *numbers) for name, numbers in self._atoms]
        actions += [a for step in range(1, self._horizon + 1) for a in self._travels(step)]
        return sorted(actions, key=lambda action: (action.step, action.device))

    @cached_property
    def makespan(self) -> int:
        return max((action.step for action in self.actions), default=0)

    def meets(self, terms: Terms) -> bool:
        """A plan often answers more questions than the one that it was made for."""
        entries = [self._states_inside(guest)[:1] for guest in self._task.guests]
        came = [first[0] for first in entries if first]
        if came and (terms.type != self._type or len(came) > len(terms.arrivals)):
            return False
        in_time = all(step > there for step, there in zip(came, terms.arrivals, strict=False))
        return in_time and self.makespan <= terms.steps and len(self.spared(terms)) >= terms.lent

    def spared(self, terms: Terms) -> list[str]:
        """The workers of that type that are at the gate in time, and stay there."""
        numbers = (r for r, kind in enumerate(self._task.types) if kind == terms.type)
        by = min(terms.lent_by, self._horizon)
        return [self._names[r] for r in numbers if max(self._states_inside(r), default=-1) < by]

    def _states_inside(self, robot: int) -> list[int]:
        return [state for state in range(self._horizon + 1) if robot in self.places[state]]

    def _travels(self, step: int) -> Iterator[Action]:
        before, after = self.places[step - 1], self.places[step]
        for robot in before | after:
            if robot not in after:
                yield self._by(self._names[robot], step, Function.LEAVE)
            elif before.get(robot) != after[robot]:
                function = Function.MOVE if robot in before else Function.ENTER
                action = self._by(self._names[robot], step, function)
                yield action.model_copy(update={"to": self._task.floor[after[robot]]})

    def _action(self, name: str, *numbers: int) -> Action:
        space, function = self._task.space, Function(name)
        if function is Function.SHIFT:
            return self._by(space.line, numbers[0], function)
        robot, what, step = numbers
        targets = {
            Function.SWAP: space.tools,
            Function.WORK: ["", *(stage.name for stage in space.stages)],
            Function.CHARGE: self._names,
        }
        return self._by(self._names[robot], step, function, targets[function][what])

    def _by(self, device: str, step: int, function: Function, target: str = "") -> Action:
        team = self._task.space.name
        return Action(step=step, team=team, device=device, function=function, target=target)
