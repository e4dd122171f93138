"""Shares the units of a tour out among like devices.

A policy's cost is the sum of its steps, so it gains nothing from a second robot or machine, and
would leave it idle. Once each unit has a device of its own, deordering lets them work side by side.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from planning.solvers.rmdp.layout import Layout
from planning.solvers.rmdp.lifted import DONE, Term
from planning.solvers.rmdp.problem import Action
from planning.solvers.rmdp.situation import Situation

if TYPE_CHECKING:
    from planning.solvers.rmdp.grounding import Call

AS_GOOD = 1.3  # a device that needs more than this times the best one's time is owed no share

Step = tuple[Action, "Call"]


def share_out(steps: Sequence[Step], layout: Layout, situation: Situation) -> list[Step]:
    """Without the steps in which a device would take another one's unit."""
    unit_of = {part.name: part.unit for part in situation.parts}
    units = sorted(set(unit_of.values()))
    if len(units) < 2 or situation.without:  # one that is out may stand in the way of some
        return list(steps)
    barred: dict[int, set[str]] = defaultdict(set)
    for group in _groups(steps, layout, situation):
        for index, unit in enumerate(units):
            barred[unit] |= set(group) - {group[index * len(group) // len(units)]}

    def is_allowed(call: "Call") -> bool:
        named = {call.device, *(v for key, v in call.arguments.items() if key not in call.parts)}
        return not any(barred[unit_of[call.arguments[key]]] & named for key in call.parts)

    return [step for step in steps if is_allowed(step[1])]


def _groups(steps: Sequence[Step], layout: Layout, situation: Situation) -> Iterator[list[str]]:
    """Devices that can stand in for each other. One that holds something, say, cannot."""
    facts = situation.facts
    special = {*facts.values(), *(word for name in facts for word in Term.parse(name).arguments)}
    effort = _efforts(steps)
    alike = defaultdict(list)
    for device in layout.devices:
        if device.name in effort and device.name not in special:
            place = "" if device.is_vehicle else device.node
            alike[device.kind, place, frozenset(device.offers)].append(device.name)
    for names in alike.values():
        best = {f: min(effort[name][f] for name in names) for f in effort[names[0]]}
        # If each is far the best at something, none is left, and the policy chooses step by step.
        if group := [n for n in names if all(effort[n][f] <= AS_GOOD * best[f] for f in best)]:
            yield group


def _efforts(steps: Sequence[Step]) -> dict[str, dict[str, float]]:
    """By device and function, the expected seconds until each of its steps has succeeded once."""
    effort: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for action, call in steps:
        success = action.outcomes[list(call.effects).index(DONE)].p
        effort[call.device][call.function] += action.cost / (success or 1)
    return effort
