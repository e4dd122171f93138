"""How the teams stand, and the actions that change it."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Literal, NamedTuple, Self

from planning.solvers.documents import Strict
from planning.solvers.teams.site import Site, Square


class Robot(NamedTuple):
    team: str
    at: Square | None  # None at the team's gate, outside the pit stop
    tool: str | None
    battery: int


class Piece(NamedTuple):
    slot: int  # on the line; from -1 down it waits in front of it
    done: int  # how many of the team's stages


class Function(StrEnum):
    MOVE = "move"
    SWAP = "swap"  # end-effectors, in the pit stop
    WORK = "work"
    CHARGE = "charge"
    LEAVE = "leave"  # from the pit stop to the gate
    CROSS = "cross"  # to another team's gate, where it arrives charged and with no end-effector
    ENTER = "enter"
    SHIFT = "shift"  # the line, by one place


class Action(Strict):
    step: int  # from 1
    team: str
    device: str
    function: Function
    steps: int = 1
    to: Square | None = None  # move, enter
    target: str = ""  # the end-effector, the stage, the worker to charge or the team to cross to

    @property
    def last_step(self) -> int:
        return self.step + self.steps - 1


class Situation(Strict):
    """Each team's task is to finish its pieces and to move them off its line."""

    version: Literal[1] = 1
    robots: dict[str, Robot]
    pieces: dict[str, tuple[Piece, ...]] = {}  # by team
    down: tuple[str, ...] = ()  # robots that stand in the way and do nothing

    @classmethod
    def at_start(cls, site: Site) -> Self:
        robots = {
            name: Robot(team.name, robot.at, robot.tool, site.battery)
            for team in site.teams
            for name, robot in team.robots.items()
        }
        return cls(robots=robots)

    def with_work(self, counts: Mapping[str, int]) -> Self:
        """With so many new pieces in front of each team's line."""
        pieces = {team: tuple(Piece(-1 - i, 0) for i in range(n)) for team, n in counts.items()}
        return self.model_copy(update={"pieces": pieces})


def effect(site: Site, robots: dict[str, Robot], action: Action) -> dict[str, Robot]:
    """The robot that the action changes, if any, as it is afterwards."""
    if action.function is Function.SHIFT:
        return {}
    name = action.target if action.function is Function.CHARGE else action.device
    robot = robots[name]
    match action.function:
        case Function.SWAP:
            return {name: robot._replace(tool=action.target)}
        case Function.WORK:
            stage = next(s for s in site.team[action.team].stages if s.name == action.target)
            return {name: robot._replace(battery=robot.battery - stage.energy)}
        case Function.CHARGE:
            return {name: robot._replace(battery=site.battery)}
        case Function.CROSS:
            return {name: Robot(action.target, None, None, site.battery)}
    return {name: robot._replace(at=action.to)}
