"""The stock ledger. Apart from `receive` and `move`, call these with the cell locked."""

from django.db.models import F, QuerySet, Sum
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from orders import events, locks, signals
from orders.errors import Refusal
from orders.models import Item, Job, Location, Lot, Movement, Reservation

MAX_RECEIPT = 100_000_000


def levels() -> QuerySet[Item]:
    """Every item, with `on_hand` and `reserved` summed over its lots."""
    return Item.objects.annotate(
        on_hand=Coalesce(Sum("lots__on_hand"), 0), reserved=Coalesce(Sum("lots__reserved"), 0)
    ).order_by("sku")


def receive(item: Item, location: Location, quantity: int, *, code: str = "", by: str = "") -> Lot:
    """Book a delivery as a new lot. Orders that were short of it then go on."""
    if not 0 < quantity <= MAX_RECEIPT:
        raise Refusal(_("The quantity must be from 1 to %s.") % f"{MAX_RECEIPT:,}", "quantity")
    with locks.locked_cells([location.cell]):
        lot = book_receipt(item, location, quantity, code=code, by=by)
        facts = {"quantity": f"{quantity:,}", "unit": item.unit, "item": item.sku}
        text = _("Received %(quantity)s %(unit)s of %(item)s") % facts
        events.record_cell(location.cell, "stock.received", text, item=item.sku, quantity=quantity)
        signals.announce(signals.stock_freed, cell=location.cell)
    return lot


def move(lot: Lot, to: Location, quantity: int, *, by: str = "") -> Lot:
    """Book free stock to another station, as a new lot there with the same lot number.

    What is reserved stays, since plans fetch it from where it lies.
    """
    if to == lot.location:
        raise Refusal(_("The lot lies there already."), "to")
    cells = {lot.location.cell, to.cell}
    with locks.locked_cells(cells):
        lot.refresh_from_db()
        if not 0 < quantity <= lot.free:
            text = _("Only the %s that no order has reserved can be moved, and at least 1.")
            raise Refusal(text % f"{lot.free:,} {lot.item.unit}", "quantity")
        Lot.objects.filter(pk=lot.pk).update(on_hand=F("on_hand") - quantity)
        moved = to.lots.create(item=lot.item, code=lot.code or str(lot.pk), on_hand=quantity)
        lot.movements.create(kind=Movement.Kind.MOVE, quantity=-quantity, note=by)
        moved.movements.create(kind=Movement.Kind.MOVE, quantity=quantity, note=by)
        facts = {"quantity": f"{quantity:,}", "unit": lot.item.unit, "item": lot.item.sku}
        text = _("Moved %(quantity)s %(unit)s of %(item)s from %(from)s to %(to)s")
        text %= {**facts, "from": lot.location, "to": to}
        for cell in sorted(cells):
            events.record_cell(cell, "stock.moved", text, item=lot.item.sku, quantity=quantity)
        signals.announce(signals.stock_freed, cell=to.cell)
    return moved


def book_receipt(item: Item, location: Location, quantity: int, *, code: str, by: str) -> Lot:
    lot = Lot.objects.create(item=item, location=location, code=code, on_hand=quantity)
    Movement.objects.create(lot=lot, kind=Movement.Kind.RECEIPT, quantity=quantity, note=by)
    return lot


def issue(job: Job, part: str, sku: str = "") -> None:
    """Book what a device has taken: all that is reserved for the part, or one piece of `sku`."""
    reservations = job.reservations.filter(part=part)
    if sku:
        reservations = reservations.filter(lot__item__sku=sku)[:1]
    for reservation in reservations:
        quantity = 1 if sku else reservation.quantity
        Lot.objects.filter(pk=reservation.lot_id).update(
            on_hand=F("on_hand") - quantity, reserved=F("reserved") - quantity
        )
        job.movements.create(
            lot_id=reservation.lot_id, kind=Movement.Kind.ISSUE, quantity=-quantity, part=part
        )
        reservation.quantity -= quantity
        if reservation.quantity:
            reservation.save(update_fields=["quantity"])
        else:
            reservation.delete()


def issue_spare(job: Job, lot: Lot) -> None:
    """Book one free piece that has gone into no part of the job."""
    Lot.objects.filter(pk=lot.pk).update(on_hand=F("on_hand") - 1)
    job.movements.create(lot=lot, kind=Movement.Kind.ISSUE, quantity=-1, note=_("Written off"))


def take_back(job: Job, part: str) -> None:
    """Book an unused part back into the lot that it came from."""
    for issued in job.movements.filter(part=part, kind=Movement.Kind.ISSUE):
        Lot.objects.filter(pk=issued.lot_id).update(on_hand=F("on_hand") - issued.quantity)
        job.movements.create(
            lot_id=issued.lot_id, kind=Movement.Kind.RETURN, quantity=-issued.quantity, part=part
        )
        signals.announce(signals.stock_freed, cell=job.cell)


def release(reservations: QuerySet[Reservation]) -> None:
    """Give back stock that will not be used."""
    totals = reservations.order_by("lot").values_list("lot", "lot__location__cell")
    cells = set()
    for lot_id, cell, quantity in totals.annotate(total=Sum("quantity")):
        Lot.objects.filter(pk=lot_id).update(reserved=F("reserved") - quantity)
        cells.add(cell)
    reservations.delete()
    for cell in cells:
        signals.announce(signals.stock_freed, cell=cell)
