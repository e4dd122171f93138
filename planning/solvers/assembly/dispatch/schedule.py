"""List scheduling (Graham, 1966): the next move is the ready one that can be done soonest."""

from bisect import insort
from typing import NamedTuple

from planning.solvers.assembly.dispatch.precedence import precedence
from planning.solvers.assembly.dispatch.supply import Supply
from planning.solvers.assembly.model import Model
from planning.solvers.assembly.plan import Timeline, robot_name
from planning.solvers.assembly.review import Review
from planning.solvers.assembly.settings import Settings
from planning.solvers.assembly.structure import BASE_PLATE

WINDOW = 24  # ready moves compared, which keeps the work linear


class _Offer(NamedTuple):
    place_s: float  # when the placing could start
    move: int
    free_s: float
    robot: str


class Schedule:
    """Valid for any durations, but not always the quickest.

    A robot picks from a feeder of its own and waits clear of the product, so only its placing
    waits for other robots. A starting layout is shared, and one robot at a time works in it.
    """

    def __init__(
        self, model: Model, review: Review, settings: Settings, layout: Model | None
    ) -> None:
        self._model, self._review, self._settings = model, review, settings
        self._before = precedence(model, review, settings)
        self._supply = Supply(layout) if layout else None
        self._last_in_layout: list[int] = []
        self._sites: dict[int, str | None] = {BASE_PLATE: None}
        self._site_of: dict[int, str | None] = {}  # by part
        self._robots = [robot_name(robot) for robot in range(settings.robots)]
        self._last_step = [0] * len(review.moves)
        self.place_step = [0] * len(review.moves)
        self.timeline = Timeline()
        self._dispatch_all()

    def _dispatch_all(self) -> None:
        unmet = [len(before) for before in self._before]
        followers: list[list[int]] = [[] for _ in unmet]
        for index, before in enumerate(self._before):
            for earlier in before:
                followers[earlier].append(index)
        ready = [index for index, count in enumerate(unmet) if not count]
        while ready:
            index, robot = self._choose(ready)
            ready.remove(index)
            self._dispatch(index, robot)
            for follower in followers[index]:
                unmet[follower] -= 1
                if not unmet[follower]:
                    insort(ready, follower)

    def _choose(self, ready: list[int]) -> tuple[int, str]:
        if len(self._robots) == 1 and not self._supply:
            return ready[0], self._robots[0]
        soonest_s = min(map(self.timeline.free_s, self._robots)) + self._settings.step_s
        offers = []
        for index in ready[:WINDOW]:
            offers.append(self._offer(index))
            if offers[-1].place_s <= soonest_s:
                break
        best = min(offers)
        return best.move, best.robot

    def _offer(self, index: int) -> _Offer:
        bricks = [self._model.brick_of[part] for part in self._review.moves[index].parts]
        able = {self._robots[robot] for robot in self._settings.robots_reaching(*bricks)}
        if support := self._review.supports.get(index):
            able.discard(support.by)
        free_s, robot = min((self.timeline.free_s(robot), robot) for robot in able)
        covers = self._supply.easiest(bricks[0]).covers if self._supply and not bricks[1:] else ()
        picked_s = free_s + self._settings.step_s * (1 + len(covers))
        return _Offer(
            max(picked_s, self.timeline.end_s(self._awaited(index))), index, free_s, robot
        )

    def _dispatch(self, index: int, robot: str) -> None:
        move, support = self._review.moves[index], self._review.supports.get(index)
        add, step_s, after = self.timeline.add, self._settings.step_s, self._awaited(index)
        site = self._sites.setdefault(move.site, f"aside-{len(self._sites)}")
        self._pick(move.parts, robot, after)
        if support and index == support.moves[0]:
            after = [add("support", support.by, self._indices(support.part), step_s, after)]
        grip, bricks = self._review.approaches[index].grip, self._indices(*move.parts)
        step = add(
            "place", robot, bricks, step_s, after, direction=move.direction, grip=grip, site=site
        )
        self.place_step[index] = step
        if support and index == support.moves[-1]:
            step = add("release", support.by, self._indices(support.part), step_s, [step])
        self._last_step[index] = step
        self._site_of.update(dict.fromkeys(move.parts, site))

    def _pick(self, parts: tuple[int, ...], robot: str, built_by: list[int]) -> None:
        add, step_s, bricks = self.timeline.add, self._settings.step_s, self._indices(*parts)
        if parts[0] in self._site_of:
            add("pick", robot, bricks, step_s, built_by, site=self._site_of[parts[0]])
        elif supply := self._supply:
            fetch, after = supply.easiest(self._model.brick_of[parts[0]]), self._last_in_layout
            supply.take(fetch)
            for cover in fetch.covers:
                after = [add("clear", robot, (), step_s, after, source=supply.index_of[cover])]
            source = supply.index_of[fetch.part]
            self._last_in_layout = [add("pick", robot, bricks, step_s, after, source=source)]
        else:
            add("pick", robot, bricks, step_s)

    def _awaited(self, index: int) -> list[int]:
        return [self._last_step[earlier] for earlier in self._before[index]]

    def _indices(self, *parts: int) -> tuple[int, ...]:
        return tuple(map(self._model.structure.index_of.__getitem__, parts))
