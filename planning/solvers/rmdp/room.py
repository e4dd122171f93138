"""Makes a ground problem keep to the capacities of the stations."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property

from planning.solvers.rmdp.layout import Layout
from planning.solvers.rmdp.lifted import Domain, place
from planning.solvers.rmdp.problem import Action, Facts, Outcome
from planning.solvers.rmdp.situation import Part


def room(station: str) -> str:
    """The variable that counts a station's free places. No domain can declare this name."""
    return f"Room({station})"


def is_counter(variable: str) -> bool:
    return variable.startswith("Room(")


class Room:
    """A unit's parts may lie at a limited station only if they start or are worked on there.

    A counter is added only where the parts could overfill a station, since it ties their
    variables together and so slows the planner down.
    """

    def __init__(self, domain: Domain, layout: Layout, parts: Sequence[Part]) -> None:
        self._capacities = layout.capacities
        self._parts = {place(part.name): part for part in parts}
        kinds = domain.acting_kinds
        working = {d.node for d in layout.devices if d.kind in kinds and not d.is_vehicle}
        self._open = {part.unit: set(working) for part in parts}
        for part in parts:
            self._open[part.unit] |= {part.station, *part.other_stations}

    @cached_property
    def wanted(self) -> Counter[str]:
        """How many of the parts might lie at each limited station, were there no limit."""
        return Counter(
            station
            for part in self._parts.values()
            for station in self._capacities
            if station in self._open[part.unit] and part.takes_room_at(station)
        )

    def counters(self, state: Facts) -> dict[str, tuple[tuple[str, ...], str]]:
        """Each counter's values, and its value in the state."""
        counters = {}
        for station, capacity in self._tight.items():
            free = max(0, capacity - self._lying_at(station, state))
            counters[room(station)] = (tuple(map(str, range(capacity + 1))), str(free))
        return counters

    def variants(self, action: Action) -> list[Action]:
        """The action once for each count that leaves room for all of its outcomes."""
        if any(self._strays(outcome.set) for outcome in action.outcomes):
            return []
        variants = [action]
        for station in self._tight:
            variants = [each for v in variants for each in self._counting(v, station)]
        return variants

    @cached_property
    def _tight(self) -> dict[str, int]:
        return {s: limit for s, limit in self._capacities.items() if self.wanted[s] > limit}

    def _strays(self, facts: Facts) -> bool:
        return any(
            value in self._capacities and value not in self._open[self._parts[variable].unit]
            for variable, value in facts.items()
            if variable in self._parts
        )

    def _lying_at(self, station: str, facts: Facts) -> int:
        return sum(
            value == station and self._parts[variable].takes_room_at(station)
            for variable, value in facts.items()
            if variable in self._parts
        )

    def _counting(self, action: Action, station: str) -> Iterator[Action]:
        before = self._lying_at(station, action.pre)
        gains = [self._lying_at(station, action.pre | o.set) - before for o in action.outcomes]
        if not any(gains):
            yield action
            return
        counter, capacity = room(station), self._capacities[station]
        for free in range(max(0, *gains), capacity + min(0, *gains) + 1):
            outcomes = tuple(
                Outcome(p=o.p, set=o.set | ({counter: str(free - gain)} if gain else {}))
                for o, gain in zip(action.outcomes, gains, strict=True)
            )
            name, pre = f"{action.name}[{free} free]", action.pre | {counter: str(free)}
            yield Action(name=name, pre=pre, cost=action.cost, outcomes=outcomes)
