"""The shop as a CP-SAT model. Only this module imports OR-Tools, which is slow to load."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from ortools.sat.python import cp_model

from planning.solvers.outcome import Budget
from planning.solvers.schedule.problem import Job, Operation, Shop, Slot, Timetable, makespan


class _Choice(NamedTuple):
    """A mode has one for each number of breaks that it may span, so every size is a constant."""

    machine: int
    size: int
    is_taken: cp_model.IntVar


class _Task(NamedTuple):
    start: cp_model.IntVar
    size: cp_model.IntVar
    end: cp_model.IntVar
    choices: list[_Choice]


class Model:
    """Holds every timetable that costs no more than `known` and ends within the horizon.

    The horizon is the makespan of `known` or, with deadlines, twice that. Raises `OutOfTime`.
    """

    def __init__(self, shop: Shop, known: Timetable, budget: Budget) -> None:
        self._shop, self._model = shop, cp_model.CpModel()
        self._horizon = makespan(known) * (2 if shop.has_deadlines else 1)
        self._makespan = self._model.new_int_var(0, self._horizon, "")
        self._intervals: dict[int, list[cp_model.IntervalVar]] = defaultdict(list)
        self._loads: dict[int, list[cp_model.LinearExprT]] = defaultdict(list)
        self._tardiness: list[tuple[cp_model.IntVar, int, int, int]] = []
        self._tasks: list[list[_Task]] = []
        for job in shop.jobs:
            budget.check()
            self._add_job(job)
        for machine, intervals in self._intervals.items():
            self._model.add_no_overlap(intervals)
            # Implied, but it gives the linear relaxation the bound of the busiest machine.
            self._model.add(sum(self._loads[machine]) <= self._makespan)
        self._model.minimize(self._makespan + sum(late * w for late, _, _, w in self._tardiness))

    @contextmanager
    def searching(self, start: Timetable, seconds: float, workers: int) -> Iterator["Search"]:
        """The search runs in threads of its own, until the block ends at the latest."""
        self._hint(start)
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = seconds
        solver.parameters.num_workers = workers
        solver.parameters.catch_sigint_signal = False
        with ThreadPoolExecutor(1) as thread:
            search = Search(solver, thread.submit(solver.solve, self._model), self._tasks)
            try:
                yield search
            finally:
                while not search.has_ended(within_s=0.01):  # a stop before its start is lost
                    solver.stop_search()

    def _add_job(self, job: Job) -> None:
        tasks: list[_Task] = []
        for operation in job.operations:
            tasks.append(self._new_task(operation))
            for earlier in operation.after:
                self._add_precedence(tasks[earlier], tasks[-1])
        followed = {earlier for operation in job.operations for earlier in operation.after}
        ends = [task.end for index, task in enumerate(tasks) if index not in followed]
        for end in ends:
            self._model.add(end <= self._makespan)
        for time, weight in job.deadlines:
            late = self._model.new_int_var(0, max(0, self._horizon - time), "")
            self._tardiness.append((late, len(self._tasks), time, weight))
            for end in ends:
                self._model.add(end - time <= late)
        self._tasks.append(tasks)

    def _new_task(self, operation: Operation) -> _Task:
        model, horizon = self._model, self._horizon
        start, end = (model.new_int_var(operation.release, horizon, "") for _ in range(2))
        choices = []
        for mode in operation.modes:
            for size, starts in mode.breaks.spans(mode.duration, operation.pauses, horizon).items():
                choices.append(choice := _Choice(mode.machine, size, model.new_bool_var("")))
                free = cp_model.Domain(self._shop.busy_until.get(mode.machine, 0), horizon)
                allowed = cp_model.Domain.from_intervals(starts).intersection_with(free)
                model.add_linear_expression_in_domain(start, allowed).only_enforce_if(choice[2])
                self._occupy(start, choice)
        sizes = cp_model.Domain.from_values([choice.size for choice in choices])
        length = model.new_int_var_from_domain(sizes, "")
        model.new_interval_var(start, length, end, "")
        model.add_exactly_one(choice.is_taken for choice in choices)
        model.add(length == sum(choice.size * choice.is_taken for choice in choices))
        return _Task(start, length, end, choices)

    def _occupy(self, start: cp_model.IntVar, choice: _Choice) -> None:
        machine, size, is_taken = choice
        interval = self._model.new_optional_fixed_size_interval_var(start, size, is_taken, "")
        self._intervals[machine].append(interval)
        self._loads[machine].append(size * is_taken)

    def _add_precedence(self, first: _Task, second: _Task) -> None:
        self._model.add(first.end <= second.start)
        for here, there in product(first.choices, second.choices) if self._shop.transport else ():
            if time := self._shop.transport.get((here.machine, there.machine)):
                arrives = self._model.add(first.end + time <= second.start)
                arrives.only_enforce_if(here.is_taken, there.is_taken)

    def _hint(self, timetable: Timetable) -> None:
        """Complete, so that the search holds this timetable from its first moment."""
        model = self._model
        model.clear_hints()
        model.add_hint(self._makespan, makespan(timetable))
        for late, number, time, _ in self._tardiness:
            model.add_hint(late, max(0, makespan([timetable[number]]) - time))
        for tasks, slots in zip(self._tasks, timetable, strict=True):
            for task, (machine, start, end) in zip(tasks, slots, strict=True):
                model.add_hint(task.start, start)
                model.add_hint(task.size, end - start)
                model.add_hint(task.end, end)
                for choice in task.choices:
                    model.add_hint(choice.is_taken, choice[:2] == (machine, end - start))


@dataclass(frozen=True)
class Search:
    """Read its `timetable` and `bound` once it has ended."""

    _solver: cp_model.CpSolver
    _status: Future
    _tasks: Sequence[Sequence[_Task]]

    def has_ended(self, within_s: float = 0) -> bool:
        return bool(wait([self._status], within_s).done)

    @property
    def timetable(self) -> Timetable | None:
        if not self._has_answer:
            return None
        return [[self._slot(task) for task in tasks] for tasks in self._tasks]

    @property
    def bound(self) -> int:
        """No timetable of the model costs less."""
        return math.ceil(self._solver.best_objective_bound - 1e-6) if self._has_answer else 0

    @property
    def _has_answer(self) -> bool:
        return self._status.result() in (cp_model.OPTIMAL, cp_model.FEASIBLE)

    def _slot(self, task: _Task) -> Slot:
        value = self._solver.value
        machine = next(choice.machine for choice in task.choices if value(choice.is_taken))
        return Slot(machine, value(task.start), value(task.end))
