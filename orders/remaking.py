"""Keeps the demand open when a unit cannot go on: after scrap, or a count that falls short."""

from collections.abc import Iterable

from django.db.models import F
from django.utils.translation import gettext as _

from orders import events, lifecycle, locks, reserving, signals, stock
from orders.errors import Refusal
from orders.models import Hold, Job, Lot, Movement, Reservation, Status

MAX_REMAKES = 3


def scrap_parts(job: Job, parts: Iterable[str], reason: str) -> None:
    """Record a locked job's scrap. If the job is open, another takes over its good parts."""
    for part in parts:
        record_scrap(job, part, reason)
    if job.status not in Status.open():
        return
    remake = _replace(job, _("A part was scrapped."), job.remakes + 1)
    if remake.remakes > MAX_REMAKES:
        text = _("Scrapped %(count)d times, so it is not remade without an operator.")
        reason = text % {"count": remake.remakes}
        lifecycle.move_jobs(job.order, [remake], Status.BLOCKED, reason, Hold.SCRAP)
    else:
        reserving.reserve(job.order, [remake])


def record_scrap(job: Job, part: str, reason: str) -> None:
    job.scrap.create(part=part, reason=reason)
    facts = {"job": job, "part": part, "reason": reason}
    text = _("%(job)s: the %(part)s is scrap. %(reason)s") % facts
    events.record_job(job, "job.scrap", text, part=part)


def write_off(job: Job, sku: str, sparing: Iterable[Job] = ()) -> None:
    """Issue a piece that a locked job has thrown away or lost, and keep every reservation good.

    With no piece to spare, the job that would have had its turn last waits for stock.
    """
    lots = Lot.objects.filter(item__sku=sku, location__cell=job.cell)
    held = Reservation.objects.filter(lot__in=lots).exclude(job__in=sparing)
    if lot := lots.filter(on_hand__gt=F("reserved")).first():
        stock.issue_spare(job, lot)
    elif last := held.select_related("job", "lot").order_by("job__rank", "job_id").last():
        stock.release(held.filter(pk=last.pk))
        stock.issue_spare(job, last.lot)
        _reserve_afresh(last.job, _("There is too little %(item)s left.") % {"item": sku})


def count_stock(lot: Lot, counted: int, *, by: str = "") -> None:
    """Accept a physical count. Jobs whose reservations it cannot cover are planned again."""
    if not 0 <= counted <= stock.MAX_RECEIPT:
        text = _("The count must be from 0 to %(most)s.")
        raise Refusal(text % {"most": f"{stock.MAX_RECEIPT:,}"}, "counted")
    cell = lot.location.cell
    with locks.locked_cells([cell]):
        lot.refresh_from_db()
        losers = _withdraw_reservations(lot, lot.reserved - counted)
        lot.movements.create(kind=Movement.Kind.COUNT, quantity=counted - lot.on_hand, note=by)
        Lot.objects.filter(pk=lot.pk).update(on_hand=counted)
        facts = {"counted": f"{counted:,}", "lot": lot, "booked": f"{lot.on_hand:,}"}
        text = _("Counted %(counted)s of %(lot)s; the ledger had %(booked)s") % facts
        events.record_cell(cell, "stock.counted", text, item=lot.item.sku, counted=counted)
        for loser in sorted(losers, key=lambda job: (job.order_id, job.pk)):
            reason = _("A count found less %(item)s than was reserved.") % {"item": lot.item.sku}
            _reserve_afresh(loser, reason)
        signals.announce(signals.stock_freed, cell=cell)


def _withdraw_reservations(lot: Lot, shortfall: int) -> set[Job]:
    """From the jobs that would have had their turn last."""
    losers = set()
    for reservation in lot.reservations.select_related("job").order_by("-job__rank", "-job_id"):
        if shortfall > 0:
            shortfall -= reservation.quantity
            losers.add(reservation.job)
            stock.release(lot.reservations.filter(pk=reservation.pk))
    return losers


def _reserve_afresh(loser: Job, reason: str) -> None:
    with locks.locked_job(loser) as job:
        if job.status in Status.open():
            reserving.reserve(job.order, [_replace(job, reason, job.remakes)])


def _replace(job: Job, reason: str, remakes: int) -> Job:
    new = job.order.jobs.create(
        line=job.line, cell=job.cell, rank=job.rank, replaces=job, remakes=remakes
    )
    lifecycle.move_job(job, Status.CANCELLED, reason)
    return new
