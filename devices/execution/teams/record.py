"""The recorded world of a teams cell. It is all in the facts that reports change."""

from collections.abc import Mapping, Sequence

from planning.solvers.rmdp.lifted import Term, at
from planning.solvers.teams import Robot, Site, Situation
from planning.teams import places

GLOBAL_PLAN = "global_plan"  # the fact that names the plan under way
NOTHING = ""


def robots(site: Site, facts: Mapping[str, str]) -> dict[str, Robot]:
    """One whose square the engineer has taken away, or given to another, counts as at the gate."""
    start, found, taken = Situation.at_start(site).robots, {}, set()
    for name in sorted(start, key=lambda name: (at(name) not in facts, name)):
        robot = _recorded(site, facts, name, start[name])
        if robot[:2] in taken or robot.at not in site.team[robot.team].floor:
            robot = robot._replace(at=None)
        taken.add(robot[:2])
        found[name] = robot
    return found


def robot_facts(name: str, robot: Robot) -> dict[str, str]:
    return {
        at(name): places.name_of(robot.team, robot.at),
        _of("tool", name): robot.tool or NOTHING,
        _of("battery", name): str(robot.battery),
    }


def line(site: Site, facts: Mapping[str, str], team: str) -> list[str]:
    """The piece at each place of the team's line, or `NOTHING`."""
    slots = range(len(site.team[team].slots))
    return [facts.get(_of("holds", team, str(slot)), NOTHING) for slot in slots]


def line_facts(team: str, pieces: Sequence[str]) -> dict[str, str]:
    return {_of("holds", team, str(slot)): piece for slot, piece in enumerate(pieces)}


def _recorded(site: Site, facts: Mapping[str, str], name: str, start: Robot) -> Robot:
    team, square = places.parse(facts.get(at(name), ""))
    if team not in site.team:
        return start
    battery = min(site.battery, int(facts[_of("battery", name)]))
    return Robot(team, square, facts[_of("tool", name)] or None, battery)


def _of(name: str, *arguments: str) -> str:
    return str(Term(name, arguments))
