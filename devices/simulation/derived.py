"""Works out how to simulate a device from what the domain says that it does."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from devices.models import Component
from devices.ports import SCRAPPED
from devices.simulation.model import Function, read_model
from planning.models import Cell, CellRevision
from planning.solvers.rmdp.layout import JOINED, Device
from planning.solvers.rmdp.lifted import DONE, Building, Domain, LiftedAction, Term, parse_domain


def model_of(component: Component) -> dict[str, Function]:
    """The published domain's description, except where the component's own settings differ."""
    device = component.device
    return _described(device.cell.current, device.name) | read_model(component.settings)


def function_of(component: Component, name: str) -> Function | None:
    """As `model_of`, but a job may still ask for an action that a later revision dropped."""
    device = component.device
    if function := model_of(component).get(name):
        return function
    earlier = (_described(r, device.name).get(name) for r in device.cell.revisions.all())
    return next(filter(None, earlier), None)


def derive(domain: Domain, device: Device) -> dict[str, Function]:
    """Its functions by name. An action whose effect the simulator has no act for is left out."""
    return dict(_functions(domain, device.kind, device.is_vehicle))


def _described(revision: CellRevision | None, name: str) -> dict[str, Function]:
    if not revision or revision.cell.kind != Cell.Kind.TOURS:
        return {}
    device = revision.layout.device.get(name)
    return _cached(revision.domain_text, device.kind, device.is_vehicle) if device else {}


@lru_cache(maxsize=256)
def _cached(domain: str, kind: str, is_vehicle: bool) -> dict[str, Function]:
    return dict(_functions(_parsed(domain), kind, is_vehicle))


_parsed = lru_cache(maxsize=4)(parse_domain)


def _functions(domain: Domain, kind: str, is_vehicle: bool) -> Iterator[tuple[str, Function]]:
    if (make := domain.make) and make.device == kind:
        sets = {attribute: f"${attribute}" for attribute in make.forms}
        yield make.function, Function(does="make", seconds=make.seconds, sets=sets)
    if (stack := domain.palletise) and stack.device == kind:
        limits = {"slots": len(stack.pattern.slots), "speeds_deg_s": stack.arm.speeds_deg_s}
        yield stack.function, Function(does="palletise", seconds=stack.seconds, **limits)
    if domain.build:
        for name, (does, seconds) in _at_bench(domain.build, kind).items():
            yield name, Function(does=does, seconds=seconds)
    for name, action in domain.actions.items():
        actor = action.parameters[action.device[1:]]
        if (actor == kind or (actor == "vehicle" and is_vehicle)) and (act := _act(domain, action)):
            yield action.function or name, Function(seconds=action.seconds, **_odds(action), **act)


def _at_bench(build: Building, kind: str) -> dict[str, tuple[Any, float]]:
    steps: dict[str, str] = {}
    if kind in (build.device, build.person):
        steps |= {name: name for name in ("put_back", "support", "release")}
    if kind == build.device:
        steps |= {"pick": "pick", "place": "place_brick"}
    if kind == build.fitter:
        steps |= {name: name for name in ("pick", "put_back", "change_tool")} | {"place": "fit"}
    timed = {name: (does, build.settings.step_s) for name, does in steps.items()}
    return timed | ({"finish": ("finish", build.finish_s)} if kind == build.person else {})


def _odds(action: LiftedAction) -> dict[str, Any]:
    odds = {name: outcome.p for name, outcome in action.outcomes.items()}
    scrap = odds.get(SCRAPPED, 0)
    return {"failure": max(0, round(1 - odds[DONE] - scrap, 9)), "scrap": scrap}


def _act(domain: Domain, action: LiftedAction) -> dict[str, Any] | None:
    """What the simulator calls it, judged by what changes when it is done."""
    effects = {Term.parse(term): value for term, value in action.outcomes[DONE].set.items()}
    parts = [f"${name}" for name, kind in action.parameters.items() if kind == "part"]
    if there := effects.get(Term("at", (action.device,))):
        return _as("drive", to=there)
    for part in parts:
        if there := effects.get(Term("place", (part,))):
            return _carry(action, part, there, [other for other in parts if other != part])
    if len(parts) != 1:
        return None
    attributes = domain.attributes.keys() & {term.name for term in effects}
    sets = {term.name: value for term, value in effects.items() if term.name in attributes}
    feed = action.follows and action.follows.feed_mm_s
    return _as("treat", part=parts[0]) | {"sets": sets, "feed_mm_s": feed}


def _carry(action: LiftedAction, part: str, there: str, others: list[str]) -> dict[str, Any] | None:
    before = {Term.parse(term): value for term, value in action.pre.items()}
    if there == JOINED:
        return _as("join", part=part, base=others[0]) if others else None
    if there == action.device:
        return _as("take", part=part)
    if before.get(Term("place", (part,))) != action.device:
        return None
    is_vehicle = action.parameters.get(there[1:], "station") not in ("station", "node")
    return _as("put", part=part, onto=there) if is_vehicle else _as("put", part=part)


def _as(does: str, **roles: str) -> dict[str, Any]:
    aliases = {role: word[1:] for role, word in roles.items() if word != f"${role}"}
    return {"does": does, "aliases": aliases}
