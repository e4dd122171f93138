"""Orders in random cells whose moves slip, with a switch for each kind of domain."""

import random
from itertools import permutations

from tests.solvers.rmdp_cases import action, problem

STATIONS = ("store", "polisher", "painter", "assembler")

KINDS = {
    "plain": {},
    "scrap": {"scrap": True},
    "undoing": {"undoing": True},
    "parked": {"parked": True},
    "full-gripper": {"held": True},
    "two-grippers": {"grippers": {"left": "aimm", "right": "aimm"}},
    "two-robots": {"grippers": {"left": "aimm", "right": "agv"}, "capacity": 0},
    "capacity-1": {"capacity": 1},
    "capacity-2": {"capacity": 2},
    "joined": {"joined": True},
    "no-hierarchy": {"laden_pace": 1.5},
}


def cell_order(kind, seed, parts=2, junctions=2):
    return _Cell(random.Random(seed), parts, junctions, **KINDS[kind]).problem()


class _Cell:
    """Each part is polished or painted, and all are joined to the first, which ends in store."""

    def __init__(self, rng, parts, junctions, **switches):
        self.rng, self.switch = rng, switches.get
        self.parts = [f"part{number}" for number in range(parts)]
        self.junctions = [f"j{number}" for number in range(junctions)]
        self.grippers = self.switch("grippers", {"hand": "aimm"})
        self.init = {vehicle: rng.choice(STATIONS) for vehicle in ("aimm", "agv")}
        self.init |= dict.fromkeys(self.grippers, "empty")
        self.init |= {part: rng.choice(("store", "store", *STATIONS)) for part in self.parts}
        self.goal = {self.parts[0]: "store"}

    def problem(self):
        actions = list(self._moves())
        for part in self.parts:
            actions += [*self._handling(part), *self._finishing(part)]
        actions += map(self._joining, self.parts[1:])
        if self.switch("capacity"):
            self.init["load"] = "0"
        if self.switch("held"):
            self.init |= {self.parts[-1]: "hand", "hand": "full"}
        if self.switch("parked"):
            self.goal |= {"aimm": self.junctions[0], "agv": self.rng.choice(STATIONS)}
        return problem(actions, self.init, self.goal)

    def _lanes(self):
        """A random tree with one more link, and the length of each link."""
        places = [*self.junctions, *STATIONS]
        links = [(place, self.rng.choice(places[:n])) for n, place in enumerate(places) if n]
        links.append(self.rng.sample(places, 2))
        lengths = {tuple(sorted(link)): self.rng.randint(3, 15) for link in links}
        return {lane: length for link, length in lengths.items() for lane in permutations(link)}

    def _moves(self):
        lanes, agv_pace = self._lanes(), self.rng.choice((0.3, 0.6, 1))
        paces = [("aimm", {}, 1), ("agv", {}, agv_pace)]
        if laden := self.switch("laden_pace"):  # ties the vehicles and the parts into one layer
            paces = [
                (vehicle, {"hand": hand}, pace * factor)
                for vehicle, _, pace in paces
                for hand, factor in (("empty", 1), ("full", laden))
            ]
        for (origin, target), length in lanes.items():
            slips = [to for start, to in lanes if start == origin and to != target][:1]
            for vehicle, pre, pace in paces:
                outcomes = (0.85, {vehicle: target}), *((0.05, {vehicle: to}) for to in slips)
                name = f"move({','.join([vehicle, origin, target, *pre.values()])})"
                yield action(name, pre | {vehicle: origin}, length * pace, *outcomes)

    def _handling(self, part):
        for hand, vehicle in self.grippers.items():
            for station in STATIONS:
                here, both = {vehicle: station}, {vehicle: station, "agv": station}
                held, lying = {part: hand, hand: "full"}, {part: station, hand: "empty"}
                what = f"{part},{hand},{station}"
                yield action(f"pickup({what})", here | lying, 1, (0.9, held))
                yield action(f"putdown({what})", here | held, 1, lying)
                for n, (before, after) in enumerate(self._loads()):
                    riding = {part: "agv", hand: "empty"} | after
                    outcomes = (0.9, riding), (0.1, lying)
                    yield action(f"load({what},{n})", both | held | before, 1, *outcomes)
                    yield action(f"unload({what},{n})", both | riding, 1, (0.9, held | before))

    def _loads(self):
        """The count on the AGV before and after a part is added."""
        if (capacity := self.switch("capacity")) is None:
            return [({}, {})]
        return [({"load": str(n)}, {"load": str(n + 1)}) for n in range(capacity)]

    def _finishing(self, part):
        both = self.switch("undoing") and part == self.parts[0]
        polished, painted = f"{part}.polished", f"{part}.painted"
        wanted = [polished, painted] if both else [self.rng.choice((polished, painted))]
        self.init |= dict.fromkeys(wanted, "no")
        self.goal |= dict.fromkeys(wanted, "yes")
        for flag in wanted:
            at = {part: "polisher" if flag == polished else "painter"}
            done = {flag: "yes"} | ({painted: "no"} if both and flag == polished else {})
            yield action(f"finish({flag})", at, 4, (0.8, done))
            if self.switch("scrap"):
                yield action(f"rush({flag})", at, 1, (0.99, done), (0.01, {part: "scrap"}))

    def _joining(self, part):
        if self.switch("joined"):
            done = {part: "joined"}
        else:
            done = {f"{part}.joined": "yes"}
            self.init[f"{part}.joined"] = "no"
        self.goal |= done
        ready = {part: "assembler", self.parts[0]: "assembler"}
        return action(f"assemble({part})", ready, 2, (0.95, done))
