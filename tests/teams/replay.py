"""The rules of a workspace in plain Python. They share no code with the encoding or its checks."""

import math
from functools import cache
from itertools import combinations, product
from typing import NamedTuple


class Broken(AssertionError):
    pass


class Bot(NamedTuple):
    type: str
    at: tuple | None
    tool: str | None
    battery: int


def need(condition, rule):
    if not condition:
        raise Broken(rule)


@cache
def points(a, b):
    return [(a[0] + (b[0] - a[0]) * i / 60, a[1] + (b[1] - a[1]) * i / 60) for i in range(61)]


@cache
def gap(one, other):
    return min(math.dist(p, q) for p in points(*one) for q in points(*other))


@cache
def gap_to_square(path, x, y):
    sides = ((abs(px - x) - 0.5, abs(py - y) - 0.5) for px, py in points(*path))
    return min(math.hypot(max(0, dx), max(0, dy)) for dx, dy in sides)


class Rules:
    def __init__(self, site, team, broken=()):
        self.site, self.stages = site, site.team[team].stages
        rows = enumerate(site.team[team].grid)
        self.marks = {(x, y): mark for y, row in rows for x, mark in enumerate(row)}
        self.marks |= dict.fromkeys(broken, "#")
        self.line = [(x, 0) for x, mark in enumerate(site.team[team].grid[0]) if mark == "L"]

    def step(self, bots, pieces, acts, shift):
        """The robots and pieces after one step. `acts` gives a robot a function and its object."""
        after, done = dict(bots), dict(pieces)
        for name, (function, what) in acts.items():
            bot = bots[name]
            need((bot.at is None) == (function == "enter"), "only entering begins at the gate")
            allowed = ("move", "charge") if bot.type == "charger" else ()
            need(function in allowed if allowed else function != "charge", "not its function")
            if function == "charge":
                need(what not in acts and bots[what].at, "the worker stands still inside")
                need(math.dist(bot.at, bots[what].at) == 1, "the charger stands beside it")
                after[what] = bots[what]._replace(battery=self.site.battery)
            elif function == "work":
                need(not shift, "the line stands while anybody works")
                after[name] = self._work(bot, what, done)
            else:
                square = what if function == "enter" else bot.at
                need(function == "move" or self.marks[square] == "P", "only in the pit stop")
                after[name] = bot._replace(**{"tool" if function == "swap" else "at": what})
        self._check_paths(bots, after)
        moved = {slot + shift: count for slot, count in done.items()}
        need(moved.pop(len(self.line), len(self.stages)) == len(self.stages), "it left unfinished")
        return after, tuple(sorted(moved.items()))

    def _work(self, bot, name, done):
        need(bot.at in self.line and (slot := self.line.index(bot.at)) in done, "no piece there")
        need([s.name for s in self.stages[done[slot] :]][:1] == [name], "not the next stage")
        stage = self.stages[done[slot]]
        need(bot.type in stage.workers and bot.tool == stage.tool, "wrong type or end-effector")
        need(bot.battery >= stage.energy, "flat battery")
        done[slot] += 1
        return bot._replace(battery=bot.battery - stage.energy)

    def _check_paths(self, before, after):
        ends = ((before[name].at, after[name].at) for name in before)
        paths = [(a or b, b or a) for a, b in ends if a or b]
        for path, (square, mark) in product(paths, self.marks.items()):
            need(mark != "#" or gap_to_square(path, *square) >= self.site.radius, "obstacle")
        for one, other in combinations(paths, 2):
            need(gap(one, other) >= 2 * self.site.radius, "collision")

    def options(self, bots, name):
        bot, pits = bots[name], [square for square, mark in self.marks.items() if mark == "P"]
        if bot.at is None:
            return [None, *(("enter", square) for square in pits)]
        acts = [None, *(("move", s) for s, m in self.marks.items() if m != "#" and s != bot.at)]
        if bot.type == "charger":
            return acts + [("charge", w) for w in bots if bots[w].type != "charger"]
        if bot.at in pits:
            acts += [
                ("leave", None),
                *(("swap", s.tool) for s in self.stages if s.tool != bot.tool),
            ]
        return acts + [("work", s.name) for s in self.stages if s.tool == bot.tool]


def start_of(site, situation, team):
    own = {name: r for name, r in situation.robots.items() if r.team == team}
    bots = {n: Bot(site.members[n].type, *r[1:]) for n, r in own.items() if n not in situation.down}
    broken = [r.at for name, r in own.items() if name in situation.down and r.at]
    return Rules(site, team, broken), bots, tuple(sorted(situation.pieces.get(team, ())))


def replay(site, situation, plan):
    """Raises `Broken` unless every team keeps the rules and finishes within the makespan."""
    for team in site.team:
        rules, bots, pieces = start_of(site, situation, team)
        for step in range(1, plan.makespan + 1):
            now = [a for a in plan.actions if a.step == step and a.team == team]
            need(len({a.device for a in now}) == len(now), "one action for each device")
            for action in (a for a in now if a.function == "cross"):
                need(bots.pop(action.device).at is None, "a crossing begins at the gate")
            acts = {a.device: (a.function, a.to or a.target or None) for a in now}
            shift = bool(acts.pop(site.team[team].line, None))
            acts = {name: act for name, act in acts.items() if act[0] != "cross"}
            bots, pieces = rules.step(bots, pieces, acts, shift)
            for a in (a for a in plan.actions if (a.function, a.target) == ("cross", team)):
                if a.step + site.delay_between(a.team, team) - 1 == step:
                    bots[a.device] = Bot(site.members[a.device].type, None, None, site.battery)
        need(not pieces, f"{team} has not finished")


def exhaustive_makespan(site, situation, limit):
    """For two teams and one robot on loan: tries every loan, and every plan by breadth."""
    searches = {team: _Search(site, situation, team, limit) for team in site.team}
    best = max(search.makespan() for search in searches.values())
    for lender, borrower in (list(site.team), list(site.team)[::-1]):
        for name, step in product(searches[lender].bots, range(limit)):
            if (kind := site.members[name].type) != "charger" and step < best:
                arrival = step + site.delay_between(lender, borrower)
                giving = searches[lender].makespan(lent=name, at=step, below=best)
                if giving < best:
                    taking = searches[borrower].makespan(guest=kind, at=arrival, below=best)
                    best = min(best, max(giving, taking))
    return best


class _Search:
    def __init__(self, site, situation, team, limit):
        self._rules, self.bots, self._pieces = start_of(site, situation, team)
        self._full, self._limit, self._next = site.battery, limit, cache(self._successors)

    def makespan(self, lent=None, guest=None, at=0, below=math.inf):
        states = {(tuple(self.bots.items()), self._pieces)}
        for step in range(min(below, self._limit + 1)):
            if step == at and lent:
                gone = (s for s in states if dict(s[0])[lent].at is None)
                states = {(tuple(b for b in bots if b[0] != lent), p) for bots, p in gone}
            if step == at and guest:
                arrival = ("guest", Bot(guest, None, None, self._full))
                states = {((*bots, arrival), pieces) for bots, pieces in states}
            if (step >= at or not lent) and any(not pieces for _, pieces in states):
                return step
            states = {after for state in states for after in self._next(state)}
        return math.inf

    def _successors(self, state):
        bots, found = dict(state[0]), set()
        for shift, *chosen in product((0, 1), *(self._rules.options(bots, n) for n in bots)):
            acts = {name: act for name, act in zip(bots, chosen, strict=True) if act}
            try:
                after, pieces = self._rules.step(bots, state[1], acts, shift)
            except Broken:
                continue
            found.add((tuple(after.items()), pieces))
        return found
