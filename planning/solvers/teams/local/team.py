"""A team as the mediator meets it: it answers questions, and in the end makes its plan."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence

from planning.solvers.outcome import Budget
from planning.solvers.teams.coordination import Need, Offer
from planning.solvers.teams.local.course import Course
from planning.solvers.teams.local.solver import Solver
from planning.solvers.teams.local.task import Task, Terms
from planning.solvers.teams.messages import Reply, Request, Topic
from planning.solvers.teams.site import Hybrid

CONFLICTS = 10_000  # for one question, so that a hard one leaves time for the others
LAST_RESORT_S = 10  # past the time limit, for a team that has no plan at all
LAST_RESORT_CONFLICTS = 20  # times as many


class Team:
    """Answers are monotone in steps and in robots, so it bisects, and infers what it can."""

    def __init__(self, task: Task, hybrid: Hybrid | None, conflicts: int = CONFLICTS) -> None:
        self._task, self._conflicts, self._solver = task, conflicts, Solver(task, hybrid)
        self._plans: list[Course] = []
        self._refusals: dict[Terms, bool] = {}  # each with whether it is proven
        self._budget, self._queries, self._is_proven = Budget(0), 0, True

    def reply(self, request: Request) -> Reply:
        self._budget, self._queries, self._is_proven = Budget(request.limit_s), 0, True
        answer = {
            Topic.ALONE: self._alone,
            Topic.NEEDS: self._needs,
            Topic.OFFERS: self._offers,
            Topic.PLAN: self._plan,
        }[request.topic](request)
        effort = {"seconds": self._budget.elapsed_s, "queries": self._queries}
        return answer.model_copy(update={"is_proven": self._is_proven, **effort})

    def _alone(self, request: Request) -> Reply:
        """Q1. The horizon grows by halves, since steps that are not needed slow every answer."""
        steps, most = self._task.fewest_steps, request.terms.steps
        while not self._can(Terms(min(steps, most))):
            if steps >= most:
                return Reply()
            steps += max(2, steps // 2)
        # With a plan to start its search from, the solver often settles what it gave up on.
        self._refusals = {terms: True for terms, sure in self._refusals.items() if sure}
        self._is_proven = True
        horizons = range(self._task.fewest_steps, min(steps, most) + 1)
        return Reply(steps=_first(horizons, lambda steps: self._can(Terms(steps))))

    def _needs(self, request: Request) -> Reply:
        needs = tuple(need for kind in request.types for need in self._need(kind, request))
        # A plan that turned up may use no guest, where Q1 had been given up on.
        alone = self._witness(request.terms)
        return Reply(steps=alone.makespan) if alone else Reply(needs=needs)

    def _need(self, kind: str, request: Request) -> Iterator[Need]:
        """Q3. More robots are worth naming only if they may come later."""
        steps, moments = request.terms.steps, request.moments
        for count in range(1, len(self._task.guests) + 1):

            def can(step: int, count: int = count) -> bool:
                return self._can(Terms(steps, kind, arrivals=(step,) * count))

            if (latest := _first_if_any(moments[::-1], can)) is not None:
                yield Need(type=kind, count=count, latest=latest)
                moments = moments[moments.index(latest) + 1 :]

    def _offers(self, request: Request) -> Reply:
        return Reply(offers=tuple(o for kind in request.types for o in self._offer(kind, request)))

    def _offer(self, kind: str, request: Request) -> Iterator[Offer]:
        """Q2. More robots are never free sooner."""
        steps, moments = request.terms.steps, request.moments
        for count in range(1, min(self._task.types.count(kind), self._task.site.max_robots) + 1):

            def can(step: int, count: int = count) -> bool:
                return self._can(Terms(steps, kind, count, step))

            if (earliest := _first_if_any(moments, can)) is None:
                return
            yield Offer(type=kind, count=count, earliest=earliest)
            moments = moments[moments.index(earliest) :]

    def _plan(self, request: Request) -> Reply:
        """The least makespan under the terms, and then the least cost."""
        terms = request.terms
        if not self._witness(terms):  # it was another process that said yes, or time had run out
            last_resort = Budget(self._budget.remaining_s + LAST_RESORT_S)
            self._ask(terms, last_resort, LAST_RESORT_CONFLICTS * self._conflicts)
        if not self._witness(terms):
            return Reply()
        shorter = range(self._task.fewest_steps, terms.steps + 1)
        least = _first(shorter, lambda steps: self._can(terms._replace(steps=steps)))
        assert least is not None, "there is a plan for the longest"
        terms = terms._replace(steps=least)
        found = self._solver.cheapest_plan(terms, self._budget, self._conflicts)
        course = found.course or self._witness(terms)
        assert course, "the team has just said yes"
        lent = tuple(course.spared(terms)[: terms.lent])
        is_cheapest = found.is_proven and self._is_proven
        return Reply(steps=least, actions=tuple(course.actions), lent=lent, is_cheapest=is_cheapest)

    def _can(self, terms: Terms) -> bool:
        """A question that is too hard is answered with no, and the reply marked as not proven."""
        if self._task.is_hopeless(terms):
            return False
        if self._witness(terms):
            return True
        if proofs := [sure for no, sure in self._refusals.items() if _is_harder(terms, no)]:
            self._is_proven &= any(proofs)
            return False
        return self._ask(terms, self._budget, self._conflicts)

    def _ask(self, terms: Terms, budget: Budget, conflicts: int) -> bool:
        if not budget.remaining_s:
            self._is_proven = False
            return False
        self._queries += 1
        course, is_proven = self._solver.any_plan(terms, budget, conflicts)
        if course:
            self._plans.append(course)
        else:
            self._refusals[terms] = is_proven
            self._is_proven &= is_proven
        return bool(course)

    def _witness(self, terms: Terms) -> Course | None:
        return next((course for course in self._plans if course.meets(terms)), None)


def _first(values: Sequence[int], holds: Callable[[int], bool]) -> int | None:
    """The first value for which it holds, given that it holds for all later ones."""
    index = bisect_left(values, True, key=holds)
    return values[index] if index < len(values) else None


def _first_if_any(values: Sequence[int], holds: Callable[[int], bool]) -> int | None:
    """The same, but one question settles it where the answer is always no."""
    return _first(values, holds) if values and holds(values[-1]) else None


def _is_harder(terms: Terms, than: Terms) -> bool:
    """Or as hard: no more time, no more help, and at least as much to give."""
    same_type = terms.type == than.type
    gives_more = same_type and terms.lent >= than.lent and terms.lent_by <= than.lent_by
    pairs = zip(terms.arrivals, than.arrivals, strict=False)
    is_fewer = same_type and len(terms.arrivals) <= len(than.arrivals)
    gets_less = not terms.arrivals or (is_fewer and all(own >= other for own, other in pairs))
    return terms.steps <= than.steps and (gives_more or not than.lent) and gets_less
