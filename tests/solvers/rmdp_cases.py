"""Ground RMDPs for tests and benchmarks: a terse notation, a small factory and random problems."""

import random
from itertools import permutations

from planning.solvers import rmdp

STATIONS = ("printer", "polisher", "painter", "assembler", "store", "dispatch", "bench")
JUNCTIONS = tuple(f"j{number}" for number in range(8))
COLOURS = ("white", "black", "red", "blue", "yellow", "green", "orange")


def action(name, pre, cost, *outcomes):
    """An outcome is (p, effect), or a bare effect that is certain. What is left does nothing."""
    listed = [(1.0, o) if isinstance(o, dict) else o for o in outcomes]
    if (rest := 1 - sum(p for p, _ in listed)) > 1e-12:
        listed.append((rest, {}))
    outcomes = [{"p": p, "set": effect} for p, effect in listed]
    return {"name": name, "pre": pre, "cost": cost, "outcomes": outcomes}


def problem(actions, init, goal):
    """Each variable gets the values that are mentioned for it."""
    mentions = [init, goal, *(a["pre"] for a in actions)]
    mentions += [outcome["set"] for a in actions for outcome in a["outcomes"]]
    variables = {name: sorted({m[name] for m in mentions if name in m}) for name in init}
    return rmdp.Problem(variables=variables, actions=actions, init=init, goal=goal)


def starting(original, state):
    return original.model_copy(update={"init": original.init | state})


def lane(vehicle, origin, target, cost=1, p=1.0):
    name = f"move({vehicle},{origin},{target})"
    return action(name, {vehicle: origin}, cost, (p, {vehicle: target}))


def handling(part, station):
    """Pick up, put down, load and unload. A failed load leaves the part at the station."""
    here, both = {"aimm": station}, {"aimm": station, "agv": station}
    held = {part: "aimm", "hand": "full"}
    lying, riding = {part: station, "hand": "empty"}, {part: "agv", "hand": "empty"}
    return [
        action(f"pickup({part},{station})", here | lying, 6, (0.9, held)),
        action(f"putdown({part},{station})", here | held, 5, lying),
        action(f"load({part},{station})", both | held, 5, (0.9, riding), (0.1, lying)),
        action(f"unload({part},{station})", both | riding, 5, (0.9, held)),
    ]


def finishing(part, colours):
    colour, polished = f"{part}.colour", f"{part}.polished"
    polish = (0.8, {polished: "yes", colour: "white"})
    return [
        action(f"polish({part})", {part: "polisher", polished: "no"}, 30, polish),
        *(action(f"paint({part},{c})", {part: "painter"}, 25, (0.9, {colour: c})) for c in colours),
    ]


def order(seed, parts=3, stations=STATIONS, colours=COLOURS):
    """Finish some parts, join all to the first and take that to dispatch, in a random cell."""
    rng = random.Random(seed)
    names = [f"part{number}" for number in range(parts)]
    actions = _roads(rng, stations)
    init = {"aimm": rng.choice(stations), "agv": rng.choice(stations), "hand": "empty"}
    wanted = {}
    for part in names:
        actions += [a for station in stations for a in handling(part, station)]
        actions += finishing(part, colours)
        init |= {part: rng.choice(("printer", "printer", "store")), f"{part}.polished": "no"}
        init[f"{part}.colour"] = rng.choice(colours[:3])
        wanted[part] = {f"{part}.colour": rng.choice(colours[:4])}
        wanted[part] |= {f"{part}.polished": "yes"} if rng.random() < 0.7 else {}
    base, *others = names
    goal = {base: "dispatch"} | wanted[base]
    for part in others:
        ready = {part: "assembler", base: "assembler"} | wanted[part] | wanted[base]
        actions.append(action(f"assemble({part})", ready, 25, (0.95, {part: "joined"})))
        goal |= {part: "joined"} | wanted[part]
    return problem(actions, init, goal)


def _roads(rng, stations):
    """A ring of junctions with one chord, and a spur to each station."""
    links = [*zip(JUNCTIONS, JUNCTIONS[1:] + JUNCTIONS[:1], strict=True), ("j1", "j5")]
    links += zip(stations, rng.sample(JUNCTIONS, len(stations)), strict=True)
    lengths = {link: rng.randint(4, 16) for link in links}
    return [
        lane(vehicle, origin, target, length * pace, 0.85)
        for link, length in lengths.items()
        for origin, target in permutations(link)
        for vehicle, pace in (("aimm", 1.0), ("agv", 0.5))
    ]


def random_problem(seed):
    """Up to a few hundred states, often with vehicles, one-way lanes, free steps and dead ends."""
    rng = random.Random(seed)
    vehicles = {f"v{n}": list("abcd"[: rng.randint(2, 4)]) for n in range(rng.randint(0, 2))}
    others = {f"x{n}": list("abc"[: rng.randint(2, 3)]) for n in range(rng.randint(1, 4))}
    variables = vehicles | others

    def facts(domains, least, most):
        names = rng.sample(list(domains), min(len(domains), rng.randint(least, most)))
        return {name: rng.choice(domains[name]) for name in names}

    def draw(name, pre, effects):
        weights = [rng.choice((1, 3, 9)) for _ in effects]
        total = sum(weights) + rng.choice((0, 0, 2))
        outcomes = [(w / total, effect) for w, effect in zip(weights, effects, strict=True)]
        return action(name, pre, rng.choice((0, 1, 2, 5, 9)), *outcomes)

    actions, slips = [], rng.choice((0, 0.4))
    for vehicle, places in vehicles.items():
        for origin, target in permutations(places, 2):
            ends = [target, rng.choice(places)] if rng.random() < slips else [target]
            if rng.random() < 0.7:
                effects = [{vehicle: end} for end in ends]
                actions.append(draw(f"{vehicle}:{origin}{target}", {vehicle: origin}, effects))
    for number in range(rng.randint(3, 14)):
        effects = [facts(others, 1, 2) for _ in range(rng.randint(1, 3))]
        actions.append(draw(f"act{number}", facts(vehicles, 0, 2) | facts(others, 1, 2), effects))
    init = {name: rng.choice(values) for name, values in variables.items()}
    goal = facts(others, 1, 3) | facts(vehicles, 0, 1)
    return rmdp.Problem(variables=variables, actions=actions, init=init, goal=goal)
