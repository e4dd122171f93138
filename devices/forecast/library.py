"""Finds the operations of many jobs, within a time that a person is willing to wait."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from devices.forecast import deriving
from devices.forecast.operations import Operations
from devices.models import PlanOperations
from orders.models import OrderLine, Reservation
from planning.models import CellRevision, Plan
from planning.planner import NoPlan
from planning.solvers.outcome import Budget, Status


class Library:
    """Once the time is up, a job borrows the operations of another of its product, if it can."""

    def __init__(self, sketches_s: float, plans_s: float = 0) -> None:
        self._sketches, self._plans = Budget(sketches_s), Budget(max(sketches_s, plans_s))
        self._samples: dict[tuple, Operations] = {}
        self._derived: dict[int, Operations] = {}

    def of_line(
        self, cell: CellRevision, line: OrderLine, reserved: Sequence[Reservation]
    ) -> Operations:
        """Raises `NoPlan`."""
        return self._within(self._sketches, line, lambda: deriving.sketch(cell, line, reserved))

    def of_jobs(
        self, cell: CellRevision, jobs: Sequence[tuple[int, int, int | None]]
    ) -> dict[int, Operations]:
        """From each job's id, line and plan. One that is about to be rejected is left out."""
        rows = PlanOperations.objects.filter(plan__in={plan for _, _, plan in jobs})
        stored = {row.plan_id: Operations.model_validate(row.data) for row in rows}
        unknown = {line for _, line, plan in jobs if plan not in stored}
        lines = OrderLine.objects.select_related("revision").in_bulk(unknown)
        found, alike = {}, dict[tuple, Operations]()
        for job, line, plan in jobs:
            with suppress(NoPlan):
                if plan in stored:
                    found[job] = stored[plan]
                    continue
                if (key := (plan,) if plan else (None, line)) not in alike:
                    alike[key] = self._derive(cell, job, lines[line], plan)
                found[job] = alike[key]
        return found

    def save(self) -> None:
        rows = self._derived.items()
        new = [PlanOperations(plan_id=p, data=each.model_dump(mode="json")) for p, each in rows]
        PlanOperations.objects.bulk_create(new, ignore_conflicts=True)

    def _derive(
        self, cell: CellRevision, job: int, line: OrderLine, plan: int | None
    ) -> Operations:
        def from_stock() -> Operations:
            held = Reservation.objects.filter(job=job).select_related("lot__item", "lot__location")
            try:
                return deriving.sketch(cell, line, list(held))
            except KeyError:
                raise NoPlan(Status.INFEASIBLE, "it has just been cancelled") from None

        def from_plan() -> Operations:
            assert plan
            self._derived[plan] = deriving.from_plan(Plan.objects.get(pk=plan))
            return self._derived[plan]

        if plan:
            return self._within(self._plans, line, from_plan)
        return self._within(self._sketches, line, from_stock)

    def _within(
        self, budget: Budget, line: OrderLine, derive: Callable[[], Operations]
    ) -> Operations:
        # A number among the options is a design, and two designs are nothing alike.
        designs = sorted(value for value in line.options.values() if type(value) is int)
        key = (line.revision_id, *designs)
        if key not in self._samples or budget.elapsed_s < budget.limit_s:
            self._samples[key] = derive()
        return self._samples[key]
