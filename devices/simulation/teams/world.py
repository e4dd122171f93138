"""What there is in a simulated teams cell."""

from typing import Literal

from pydantic import BaseModel

from planning.solvers.teams import Site
from planning.teams import places


class Body(BaseModel):
    at: str  # a name from `places`
    tool: str
    battery: int


class Toy(BaseModel):
    version: Literal[1] = 1
    stages: list[str] = []  # those that it has been through
    parts: dict[str, dict[str, str]] = {}  # the attributes that they gave
    spoiled: bool = False


class TrueWorld(BaseModel):
    version: Literal[1] = 1
    robots: dict[str, Body] = {}
    lines: dict[str, list[str]] = {}  # by team: the piece at each place, or ""

    def fit_to(self, site: Site) -> None:
        """The engineer's changes are made real. A robot that is in their way goes to the gate."""
        known = self.robots.items()
        self.robots = {n: r for n, r in known if n in site.members and _team(r) in site.team}
        for name in sorted(self.robots):
            self._clear_away(site, self.robots[name])
        for team in site.teams:
            self.lines[team.name] = [*self.lines.get(team.name, []), *[""] * len(team.slots)]
            del self.lines[team.name][len(team.slots) :]
            for name in team.robots.keys() - self.robots.keys():
                member = team.robots[name]
                start = places.name_of(team.name, member.at)
                if any(robot.at == start for robot in self.robots.values()):
                    start = places.name_of(team.name, None)
                self.robots[name] = Body(at=start, tool=member.tool or "", battery=site.battery)

    @staticmethod
    def _clear_away(site: Site, robot: Body) -> None:
        team, square = places.parse(robot.at)
        robot.battery = min(robot.battery, site.battery)
        if square not in site.team[team].floor:
            robot.at = places.name_of(team, None)


def _team(robot: Body) -> str:
    return places.parse(robot.at)[0]
