"""The anytime planner: which methods run, in what order, and whose policy is kept."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field

from planning.solvers.hoca import chain, exact, infeasible
from planning.solvers.hoca.chain import Improper, Score, Step
from planning.solvers.hoca.hierarchy import Table
from planning.solvers.hoca.insertion import Plan
from planning.solvers.hoca.model import Option, State
from planning.solvers.hoca.plans import PlanSearch
from planning.solvers.hoca.policy import Analysis, Policy
from planning.solvers.hoca.repair import Repairer
from planning.solvers.hoca.space import MAX_STATES, TooLarge
from planning.solvers.outcome import Budget, OutOfTime, Progress, Status
from planning.solvers.rmdp import Problem

FEW_STATES = 5_000
"""With no more outer states than this, the exact methods are quicker than further search."""

MAX_FLAT_STATES = 40_000


@dataclass(frozen=True)
class Result:
    """The cost and the probability are those of `policy` from the initial state."""

    status: Status
    policy: Policy | None = None
    expected_cost: float | None = None
    goal_probability: float | None = None
    optimal: bool = False  # proven, over all policies of the flat problem
    seconds: float = 0.0
    reason: str = ""
    unreachable: dict[str, str] = field(default_factory=dict)


class _Infeasible(Exception):
    def __init__(self, facts: dict[str, str], jointly: bool = False) -> None:
        listed = " and ".join(f"{name} = {value}" for name, value in facts.items())
        super().__init__(f"no sequence of actions reaches {listed}{' together' * jointly}")
        self.facts = facts


def solve(
    problem: Problem,
    time_limit: float = 30,
    *,
    improve_for: float | None = None,
    progress: Progress | None = None,
) -> Result:
    """The best policy found in `time_limit` seconds: highest goal probability, then least cost.

    Returns early when there is nothing better to try, or when it holds a policy and
    `improve_for` seconds have passed since the start.
    """
    budget, search = Budget(time_limit), None
    reason = "no policy was found within the planner's memory limit"
    try:
        if facts := infeasible.never_achieved(problem, problem.init):
            raise _Infeasible(facts)
        search = _Search(problem, budget, improve_for, progress)
        search.run()
    except _Infeasible as proof:
        seconds = budget.elapsed_s
        return Result(
            Status.INFEASIBLE, seconds=seconds, reason=str(proof), unreachable=proof.facts
        )
    except OutOfTime:
        reason = f"no policy was found within {time_limit:g} s"
    except TooLarge:
        pass
    if search is None or search.best is None:
        return Result(Status.TIMEOUT, seconds=budget.elapsed_s, reason=reason)
    probability, cost = search.best
    return Result(
        Status.SOLVED, search.policy(), cost, probability, search.optimal, budget.elapsed_s
    )


class _Search:
    """Holds the best policy so far, so that it can be interrupted anywhere."""

    def __init__(
        self, problem: Problem, budget: Budget, improve_for: float | None, progress: Progress | None
    ) -> None:
        self.best: Score | None = None
        self.optimal = False
        self._problem, self._budget = problem, budget
        self._improve_for, self._progress = improve_for, progress
        self._analysis = Analysis(problem, problem.init, budget)
        self._model, self._hierarchy = self._analysis.model, self._analysis.hierarchy
        self._start = self._model.pack(problem.init)
        self._serial = self._analysis.serial(self._start, budget)
        self._options: Table = {}
        self._actions: dict[State, Option] = {}

    def policy(self) -> Policy:
        return Policy(self._problem, self._analysis, self._options, self._actions)

    def run(self) -> None:
        if self._model.goal.holds(self._start):
            self.best, self.optimal = Score(1.0, 0.0), True
            return
        plans = PlanSearch(self._serial.structure, self._start, self._budget)
        methods: list[Callable[[], None]] = [
            self._solve_in_stages,
            lambda: self._try_plans(plans.from_each_start(self._options)),
            self._solve_over_options,
            self._solve_flat,
        ]
        is_small = self._model.size(self._hierarchy.outer_mask) <= FEW_STATES
        methods.insert(4 if is_small else 2, lambda: self._try_plans(plans.ruin_and_recreate()))
        for method in methods:
            with suppress(TooLarge, Improper):
                method()
            if self.optimal:
                return

    def _solve_in_stages(self) -> None:
        table: Table = {}
        outer = self._start & self._hierarchy.outer_mask
        self._serial.extend(table, outer, self._budget)
        if not table and not self._hierarchy.goal.holds(outer):
            raise self._blame()
        self._offer_options(table, "one stage after another")

    def _blame(self) -> _Infeasible:
        outlook = self._serial.structure.outlook(self._start, self._budget)
        dead = next((unit for unit in outlook if outlook[unit].is_dead), self._serial.whole)
        reachable = dead.space(self._start, self._budget).states
        names, jointly = infeasible.conflict(self._model, dead.goal, reachable)
        return _Infeasible({name: self._problem.goal[name] for name in names}, jointly)

    def _try_plans(self, plans: Iterable[Plan]) -> None:
        repairer = Repairer(self._serial, self._budget)
        for plan in plans:
            with suppress(TooLarge):
                self._offer_options(repairer.close(self._start, plan), "insertion")

    def _solve_over_options(self) -> None:
        hierarchy = self._hierarchy
        if not hierarchy.roots:
            return  # the flat problem is the same one
        values = exact.ValueFunction(hierarchy, self._start, self._budget)
        named = {action.name: action for action in self._model.actions}

        def greedy(state: State) -> Option | None:
            option = values.best_option(state)
            if option is None and not hierarchy.goal.holds(state):
                return None
            return named[hierarchy.next_action(state, option)]

        score = self._offer_actions(greedy, "dynamic programming over options")
        attained = score.expected_cost <= values.value(self._start) * (1 + 1e-9)
        self.optimal = hierarchy.is_lossless and attained

    def _solve_flat(self) -> None:
        # With roots, options have already come close, and this adds little more than the proof.
        max_states = MAX_FLAT_STATES if self._hierarchy.roots else MAX_STATES
        policy = exact.flat_policy(self._model, self._start, self._budget, max_states)
        self._offer_actions(policy.get, "dynamic programming over actions")
        self.optimal = True

    def _offer_options(self, table: Table, method: str) -> None:
        hierarchy = self._hierarchy

        def step(state: State) -> Step:
            if hierarchy.goal.holds(state):
                return Step(hierarchy.drive_cost(state, hierarchy.parking), succeeds=True)
            if (option := table.get(state & hierarchy.outer_mask)) is None:
                return Step()
            cost = hierarchy.drive_cost(state, option.subgoal) + option.cost
            return Step(cost, option.successors(option.subgoal.apply(state)))

        if self._accept(chain.evaluate(self._start, step, self._budget), method):
            self._options, self._actions = table, {}

    def _offer_actions(self, choose: Callable[[State], Option | None], method: str) -> Score:
        actions = {}

        def step(state: State) -> Step:
            if self._model.goal.holds(state):
                return Step(succeeds=True)
            if (action := choose(state)) is None:
                return Step()
            actions[state] = action
            return Step(action.cost, action.successors(state))

        score = chain.evaluate(self._start, step, self._budget)
        if self._accept(score, method):
            self._actions = actions  # the options stay, for runs that start elsewhere
        return score

    def _accept(self, score: Score, method: str) -> bool:
        if self.best is not None and not score.beats(self.best):
            return False
        self.best = score
        if self._improve_for is not None:
            self._budget.limit_s = min(self._budget.limit_s, self._improve_for)
        if self._progress:
            risk = f", goal probability {score.goal_probability:.6g}" * (score.goal_probability < 1)
            seconds = self._budget.elapsed_s
            self._progress(
                f"{seconds:.2f} s: expected cost {score.expected_cost:.2f}{risk} ({method})"
            )
        return True
