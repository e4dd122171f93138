"""What a buyer is told before ordering: price, stock, date, and whether it can be built."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.contrib.auth.models import User
from django.db import transaction

from devices.forecast.quoting import Quote, quote
from frontend.state.booklet import caution_in_words
from orders import prices, reserving
from orders.bill import bill_of
from orders.errors import Refusal
from orders.lines import Line
from orders.models import Design, Job, OrderLine
from planning import design_plans, tasks
from planning.models import Cell, CellRevision, DesignPlan, TaskPlan


class Verdict(NamedTuple):
    """On a buyer's own design, from the plan that its order would follow."""

    design: Design
    status: str
    reason: str
    cautions: list[str]


@dataclass
class Offer:
    buyer: User
    lines: Sequence[OrderLine]  # checked, and unsaved

    @property
    def units(self) -> int:
        return sum(line.quantity for line in self.lines)

    @cached_property
    def total(self) -> Decimal | None:
        return prices.total(map(prices.line_price, self.lines))

    @property
    def each(self) -> Decimal | None:
        is_uniform = len(self.lines) == 1 and self.units > 1
        return self.total / self.units if self.total and is_uniform else None

    @cached_property
    def in_stock(self) -> int:
        """How many of the units, in turn, the free stock would cover."""
        cells = {line.revision.product.cell for line in self.lines}
        shelves, job, covered = {cell: reserving.Shelves(cell) for cell in cells}, Job(), 0
        for line in self.lines:
            cell, bill = shelves[line.revision.product.cell], bill_of(line.revision, line.options)
            needs = [(part, need) for part in bill for need in part.needs()]
            for _ in range(line.quantity):
                for part, need in needs:
                    cell.meet(job, part, need)
                if cell.missing:
                    return covered
                covered += 1
        return covered

    @cached_property
    def quote(self) -> Quote:
        try:
            return quote(self.buyer, [Line.like(line) for line in self.lines])
        except Refusal as refusal:  # lines that are each in order may be too much together
            return Quote(reason=str(refusal))

    @cached_property
    def verdicts(self) -> list[Verdict]:
        asked = dict.fromkeys(
            (line.revision.product.cell, part.design)
            for line in self.lines
            for part in bill_of(line.revision, line.options)
            if part.design and part.part.design_option
        )
        cells = Cell.objects.filter(slug__in={slug for slug, _ in asked})
        current = {cell.slug: cell.current for cell in cells}
        return [_verdict(cell, design) for slug, design in asked if (cell := current.get(slug))]


def plan_of(cell: CellRevision, design: Design) -> DesignPlan:
    """As far as it has come. A worker is asked for one that nobody is making."""
    plan = design_plans.find(cell, design)
    if plan.status == TaskPlan.Status.PENDING and not plan.claimed_at:
        transaction.on_commit(lambda: tasks.queue(tasks.plan_design, plan.pk))
    return plan


def _verdict(cell: CellRevision, design: Design) -> Verdict:
    plan = plan_of(cell, design)
    warnings = plan.build.warnings if plan.status == TaskPlan.Status.SOLVED else ()
    kinds = dict.fromkeys(warning.kind for warning in warnings)
    return Verdict(design, plan.status, plan.reason, list(map(caution_in_words, kinds)))
