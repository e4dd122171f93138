"""Changes open orders. A job never changes: one that no longer fits is replaced by another."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from orders import dates, events, lifecycle, locks, placing, reserving, signals
from orders.errors import Conflict
from orders.lines import Line, check_lines
from orders.models import Hold, Job, Order, OrderLine, ProductRevision, Status


@dataclass(frozen=True)
class Effect:
    """What a change does, in units."""

    kept: int
    added: int
    dropped: int  # not yet begun
    stopped: int  # in production; parts that fit an added unit are used for it
    surplus: int  # finished


def preview_change(order: Order, lines: Sequence[Line]) -> Effect:
    _check_open(order)
    return _Rework(order, _check(order, lines)).effect()


def preview_cancel(order: Order) -> Effect:
    return _Rework(order, []).effect()


def change_order(
    order_id: int, by: User, lines: Sequence[Line] | None = None, priority: int | None = None
) -> None:
    """Give an order new lines, a new priority, or both. A `Refusal` names the field at fault."""
    order = Order.objects.get(pk=order_id)
    if priority not in (None, order.priority):
        placing.check_priority(by)
    wanted = None if lines is None else _check(order, lines)
    with locks.locked_order(order_id, _cells(wanted or [])) as order:
        _check_open(order)
        if priority is not None and priority != order.priority:
            _set_priority(order, priority)
        if wanted:
            _Rework(order, wanted).carry_out()


def change_due_date(order_id: int, due_at: datetime | None) -> None:
    with locks.locked_order(order_id) as order:
        _check_open(order)
        dates.set_due(order, due_at)


def upgrade_order(order_id: int) -> Effect:
    """Move the units that have not been begun to their products' current revisions."""
    lines = OrderLine.objects.filter(order=order_id)
    with locks.locked_order(order_id, _cells(list(lines))) as order:
        _check_open(order)
        wanted = []
        for line in order.current_lines:
            live = line.jobs.exclude(status=Status.CANCELLED)
            begun = min(line.quantity, live.exclude(started_at=None).count())
            wanted.append(OrderLine(revision=line.revision, options=line.options, quantity=begun))
            if rest := line.quantity - begun:
                again = Line(line.revision.product.slug, rest, line.options)
                wanted += check_lines([again], order.customer)
        return _Rework(order, wanted).carry_out()


def resume_order(order_id: int) -> Order:
    """Try again after planning, production or remaking gave up."""
    with locks.locked_order(order_id) as order:
        held = {hold: list(order.jobs.filter(hold=hold)) for hold in Hold.resumable()}
        if not any(held.values()):
            text = _("%s is not blocked by anything that a new try would mend.")
            raise Conflict(text % order, "status")
        for job in held[Hold.PRODUCTION]:
            lifecycle.move_job(job, Status.IN_PRODUCTION if job.started_at else Status.QUEUED)
        if held[Hold.SCRAP]:
            reserving.reserve(order, held[Hold.SCRAP])
        if held[Hold.PLANNING]:
            lifecycle.move_jobs(order, held[Hold.PLANNING], Status.RECEIVED)
            signals.announce(signals.order_ready, order_id=order.pk)
    return order


def pinned_revisions(order: Order) -> dict[str, ProductRevision]:
    """By slug. A product that is in the order keeps its revision, and so its prices."""
    return {line.revision.product.slug: line.revision for line in order.current_lines}


def _check_open(order: Order) -> None:
    if not order.is_open:
        text = _("%(order)s is %(status)s, so it cannot be changed.")
        raise Conflict(
            text % {"order": order, "status": order.get_status_display().lower()}, "status"
        )


def _check(order: Order, lines: Sequence[Line]) -> list[OrderLine]:
    return check_lines(lines, order.customer, pinned_revisions(order))


def _cells(lines: Sequence[OrderLine]) -> list[str]:
    return [line.revision.product.cell for line in lines]


def _set_priority(order: Order, priority: int) -> None:
    order.priority = priority
    order.save(update_fields=["priority", "changed_at"])
    order.jobs.update(rank=order.rank)
    facts = {"order": order, "priority": order.get_priority_display().lower()}
    text = _("%(order)s: priority is now %(priority)s") % facts
    events.record_order(order, locks.cells_of(order.pk), "order.changed", text, priority=priority)


def _unit(line: OrderLine) -> tuple[int, str]:
    """Equal for lines whose units are alike."""
    return line.revision_id, json.dumps(line.options, sort_keys=True)


class _Rework:
    """Matches an order's jobs to the lines it should have, keeping the most advanced."""

    def __init__(self, order: Order, wanted: Sequence[OrderLine]) -> None:
        self.order, self.wanted = order, wanted
        self.lacking: Counter[tuple[int, str]] = Counter()
        for line in wanted:
            self.lacking[_unit(line)] += line.quantity
        self.kept: list[Job] = []
        self.unwanted: list[Job] = []
        jobs = order.jobs.exclude(status=Status.CANCELLED).prefetch_related("line__revision")
        for job in sorted(jobs, key=lambda j: (not j.finished_at, not j.started_at, j.pk)):
            (self.kept if self.lacking[_unit(job.line)] > 0 else self.unwanted).append(job)
            self.lacking[_unit(job.line)] -= 1

    def effect(self) -> Effect:
        surplus = sum(bool(job.finished_at) for job in self.unwanted)
        dropped = sum(not job.started_at for job in self.unwanted)
        stopped = len(self.unwanted) - surplus - dropped
        return Effect(len(self.kept), (+self.lacking).total(), dropped, stopped, surplus)

    def carry_out(self) -> Effect:
        order, effect = self.order, self.effect()
        cancelled = [job for job in self.unwanted if not job.finished_at]
        added = self._add_jobs([job for job in cancelled if job.started_at])
        text = _("%(order)s changed: %(kept)d kept, %(added)d added, %(unwanted)d no longer wanted")
        text %= {"order": order, "unwanted": len(self.unwanted), **vars(effect)}
        events.record_order(order, locks.cells_of(order.pk), "order.changed", text, **vars(effect))
        if cancelled:
            lifecycle.move_jobs(order, cancelled, Status.CANCELLED, _("The order was changed."))
        if unreserved := [*order.jobs.filter(hold=Hold.STOCK), *added]:
            reserving.reserve(order, unreserved)
        return effect

    def _add_jobs(self, stopped: list[Job]) -> list[Job]:
        lines = list(self.order.lines.all())
        kept = Counter(job.line_id for job in self.kept)
        for line in lines:
            line.quantity = kept[line.pk]
        added = []
        for line in self.wanted:
            if (count := self.lacking.pop(_unit(line), 0)) > 0:
                line.order, line.quantity = self.order, 0
                line = next((old for old in lines if _unit(old) == _unit(line)), line)
                line.quantity += count
                line.save()
                added += placing.new_jobs(line, count)
        OrderLine.objects.bulk_update(lines, ["quantity"])
        for old in stopped:
            product = old.line.revision.product_id
            heirs = (j for j in added if j.line.revision.product_id == product and not j.replaces)
            if heir := next((job for job in heirs if job.cell == old.cell), None):
                heir.replaces = old
        return Job.objects.bulk_create(added)
