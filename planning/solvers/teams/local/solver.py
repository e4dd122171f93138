"""One multi-shot solver for all the questions to one team."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from planning.solvers.outcome import Budget
from planning.solvers.teams import asp
from planning.solvers.teams.local.course import Course, paths_between
from planning.solvers.teams.local.geometry import Collision, Geometry
from planning.solvers.teams.local.interleaving import Interleaver
from planning.solvers.teams.local.task import Task, Terms
from planning.solvers.teams.site import Hybrid

if TYPE_CHECKING:
    from clingo import Model

ENCODINGS = [Path(__file__).with_name(name) for name in ("team.lp", "checks.lp", "costs.lp")]


class Found(NamedTuple):
    course: Course | None
    is_proven: bool  # that there is no plan, or none cheaper


class Solver:
    """With `hybrid` None, paths are not checked, as in the paper's Table I."""

    def __init__(self, task: Task, hybrid: Hybrid | None) -> None:
        self._task, self._hybrid = task, hybrid
        self._geometry = Geometry(task.floor, task.obstacles, task.site.radius)
        self._control = asp.load(ENCODINGS, task.facts(), "--heuristic=Domain")
        self._steps = self._priced = self._lots = 0
        self._known = self._geometry.all_collisions() if hybrid is Hybrid.PRE else []
        self._ground([("state", [0])])
        if hybrid is Hybrid.INT:
            self._control.register_propagator(Interleaver(self._geometry))  # type: ignore[arg-type]

    def any_plan(self, terms: Terms, budget: Budget, conflicts: int) -> Found:
        self._extend(terms.steps)
        return self._solve(terms, budget, conflicts, "ignore", models=1)

    def cheapest_plan(self, terms: Terms, budget: Budget, conflicts: int) -> Found:
        self._extend(terms.steps)
        measure = self._task.site.cost.value
        self._ground([(measure, [step + 1]) for step in range(self._priced, terms.steps)])
        self._priced = max(self._priced, terms.steps)
        return self._solve(terms, budget, conflicts, "opt", models=0 if terms.steps else 1)

    def _solve(self, terms: Terms, budget: Budget, conflicts: int, mode: str, models: int) -> Found:
        """Plans again for as long as plans fail their checks, which only REPL and GREPL's can."""
        settings = self._control.configuration.solve
        settings.opt_mode, settings.models = mode, models  # type: ignore[union-attr]
        passed: list[tuple[list[int], Course]] = []
        failed: list[tuple[Course, set[Collision]]] = []

        def check(model: "Model") -> bool:
            course = Course(self._task, terms, asp.atoms(model))
            if collisions := self._collisions(course, terms):
                failed.append((course, collisions))
            else:
                passed.append((model.cost, course))
            return not collisions

        is_proven, assumptions = False, self._assumptions(terms)
        while budget.remaining_s:
            is_exhausted = asp.search(self._control, check, budget, conflicts, assumptions)
            if not failed:
                is_proven = is_exhausted or bool(passed and models)
                break
            self._rule_out(*failed.pop(), terms)
        return Found(min(passed, key=lambda pair: pair[0])[1] if passed else None, is_proven)

    def _collisions(self, course: Course, terms: Terms) -> set[Collision]:
        if self._hybrid not in (Hybrid.REPL, Hybrid.GREPL):
            return set()
        places = course.places
        steps = (paths_between(places[step], places[step + 1]) for step in range(terms.steps))
        return {collision for paths in steps for collision, _ in self._geometry.collisions(paths)}

    def _rule_out(self, course: Course, collisions: set[Collision], terms: Terms) -> None:
        if self._hybrid is Hybrid.GREPL:
            self._known += sorted(collisions)
            self._forbid(sorted(collisions), first=1)
            return
        states = range(terms.steps + 1)
        places = [(r, square, t) for t in states for r, square in course.places[t].items()]
        literals = [self._literal("at", *place) for place in places]
        with self._control.backend() as backend:
            backend.add_rule([], [literal for literal in literals if literal])

    def _assumptions(self, terms: Terms) -> list[int]:
        """An atom that was not grounded is false, and over(t) both ways stands for that."""
        over = self._literal("over", terms.steps)
        kind = self._task.site.worker_types.index(terms.type) if terms.type else 0
        true = [self._literal("borrows", kind)] if terms.arrivals else []
        if terms.lent:
            true.append(self._literal("spared", kind, terms.lent, min(terms.lent_by, terms.steps)))
        arrivals = dict(zip(self._task.guests, terms.arrivals, strict=False))
        absent = ((g, min(arrivals.get(g, terms.steps), terms.steps)) for g in self._task.guests)
        false = [self._literal("came", guest, state) for guest, state in absent]
        return [over, *(literal or -over for literal in true), *(-x for x in false if x)]

    def _literal(self, name: str, *numbers: int) -> int:
        import clingo

        atom = self._control.symbolic_atoms[clingo.Function(name, [*map(clingo.Number, numbers)])]
        return atom.literal if atom else 0

    def _extend(self, steps: int) -> None:
        first = self._steps + 1
        for step in range(first, steps + 1):
            self._ground([("step", [step]), ("state", [step])])
            self._steps = step
        if self._known and steps >= first:
            self._forbid(self._known, first)

    def _forbid(self, collisions: Sequence[Collision], first: int) -> None:
        self._lots = lot = self._lots + 1
        facts = "".join(asp.fact(name, lot, *squares) for name, squares in collisions)
        self._control.add(f"lot{lot}", [], facts)
        self._ground([(f"lot{lot}", []), ("checks", [lot, first, self._steps])])

    def _ground(self, parts: Sequence[tuple[str, Sequence[int]]]) -> None:
        import clingo

        self._control.ground([(name, [*map(clingo.Number, numbers)]) for name, numbers in parts])
