"""One team's share of a situation, numbered for team.lp."""

import math
from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

from planning.solvers.teams.asp import fact
from planning.solvers.teams.site import CHARGER, OBSTACLE, PIT, Site
from planning.solvers.teams.situation import Robot, Situation


class Terms(NamedTuple):
    """A question. Q1 has only `steps`, Q2 also what is lent, and Q3 what arrives."""

    steps: int
    type: str = ""
    lent: int = 0
    lent_by: int = 0
    arrivals: tuple[int, ...] = ()  # in order: when each borrowed worker is at the gate


class Task:
    def __init__(self, site: Site, situation: Situation, team: str) -> None:
        self.site, self.space = site, site.team[team]
        own = {name: r for name, r in sorted(situation.robots.items()) if r.team == team}
        self.robots = {name: robot for name, robot in own.items() if name not in situation.down}
        broken = [r.at for name, r in own.items() if r.at and name in situation.down]
        self.obstacles = [*self.space.squares(OBSTACLE), *broken]
        self.floor = [square for square in self.space.floor if square not in broken]
        self.pieces = situation.pieces.get(team, ())
        self.types = [site.members[name].type for name in self.robots]
        guests = site.max_robots if self.pieces else 0
        self.guests = range(len(self.robots), len(self.robots) + guests)

    @property
    def shifts(self) -> int:
        return max((len(self.space.slots) - piece.slot for piece in self.pieces), default=0)

    @property
    def fewest_steps(self) -> int:
        """Admissible: nobody works while the line moves, and a piece takes one stage a step."""
        left = (len(self.space.stages) - piece.done for piece in self.pieces)
        return self.shifts + max(left, default=0)

    def is_hopeless(self, terms: Terms) -> bool:
        """Too few steps, or a stage that none of its workers can do."""
        types = {*self.types, *([terms.type] if terms.arrivals else [])}
        left = (stage for piece in self.pieces for stage in self.space.stages[piece.done :])
        return terms.steps < self.fewest_steps or any(types.isdisjoint(s.workers) for s in left)

    def facts(self) -> list[str]:
        facts = [*self._floor_facts(), *self._work_facts(), fact("full", self.site.battery)]
        facts += [fact("batch", count + 1) for count in range(self.site.max_robots)]
        for number, (robot, kind) in enumerate(zip(self.robots.values(), self.types, strict=True)):
            is_charger = kind == CHARGER
            facts += [fact("charger", number)] if is_charger else self._worker(number, robot, kind)
            place = self.floor.index(robot.at) if robot.at else None
            facts.append(fact("out", number, 0) if place is None else fact("at", number, place, 0))
        for number in self.guests:
            facts += [fact("guest", number), fact("out", number, 0)]
            facts += [fact("energy", number, level + 1, 0) for level in range(self.site.battery)]
        return facts

    def _worker(self, number: int, robot: Robot, kind: str) -> list[str]:
        facts = [fact("energy", number, level + 1, 0) for level in range(robot.battery)]
        if robot.tool in self.space.tools:
            facts.append(fact("tool", number, self.space.tools.index(robot.tool), 0))
        return [*facts, fact("worker", number, self.site.worker_types.index(kind))]

    def _floor_facts(self) -> Iterator[str]:
        pits, slots = self.space.squares(PIT), self.space.slots
        for c, square in enumerate(self.floor):
            yield fact("square", c)
            if square in pits:
                yield fact("pit", c)
            if square in slots:
                yield fact("slot", c, slots.index(square))
        for (c, one), (d, other) in permutations(enumerate(self.floor), 2):
            tenths = round(10 * math.dist(one, other))
            yield fact("beside", c, d) if tenths == 10 else fact("far", c, d, tenths - 10)

    def _work_facts(self) -> Iterator[str]:
        space, types = self.space, self.site.worker_types
        yield from (fact("length", len(space.slots)), fact("shifts", self.shifts))
        yield from (fact("type", x) for x in range(len(types)))
        for s, stage in enumerate(space.stages if self.pieces else (), 1):
            yield fact("stage", s, space.tools.index(stage.tool), stage.energy)
            yield from (fact("able", x, s) for x, kind in enumerate(types) if kind in stage.workers)
        for p, piece in enumerate(self.pieces):
            yield fact("piece", p, piece.slot)
            yield from (fact("done", p, s, 0) for s in range(piece.done + 1))
