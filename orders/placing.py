"""Places orders: the one way in, for the portal and REST alike."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.db import IntegrityError

from orders import catalogue, events, lifecycle, locks, options, reserving, signals
from orders.bill import bill_of
from orders.errors import Conflict, Refusal
from orders.models import Hold, Job, Order, OrderLine, Status

MAX_LINES = 50
MAX_UNITS = 1000
MAX_BRICKS = 100_000


@dataclass(frozen=True)
class Line:
    product: str
    quantity: int = 1
    options: Mapping[str, Any] = field(default_factory=dict)


class Placed(NamedTuple):
    order: Order
    created: bool


def place_order(buyer: User, lines: Sequence[Line], external_id: str = "") -> Placed:
    """Validate, pin the revisions, reserve the stock and record the order, all or nothing.

    A buyer who repeats an `external_id` gets the first order back, or a `Conflict` if the lines
    differ. A `Refusal` names the field at fault.
    """
    request = json.dumps([asdict(line) for line in lines], sort_keys=True)
    digest = hashlib.sha256(request.encode()).hexdigest()
    order = Order(customer=buyer, external_id=external_id, request_digest=digest)
    if earlier := _earlier(order):
        return Placed(earlier, created=False)
    checked = _check_lines(lines, buyer)
    try:
        _record(order, checked)
    except IntegrityError:
        # The same request won a race with this one.
        if earlier := _earlier(order):
            return Placed(earlier, created=False)
        raise
    return Placed(order, created=True)


def unblock_orders(cell: str | None = None) -> None:
    """Try again, oldest first, to reserve for the orders that were short of stock."""
    jobs = Job.objects.filter(order__status=Status.BLOCKED, hold=Hold.STOCK)
    jobs = jobs.filter(cell=cell) if cell else jobs
    for order_id in list(jobs.order_by("order_id").values_list("order_id", flat=True).distinct()):
        with locks.locked_order(order_id) as order:
            if order.jobs.filter(hold=Hold.STOCK).exists():
                _reserve(order)


def on_stock_freed(cell: str, **kwargs: Any) -> None:
    unblock_orders(cell)


def _earlier(order: Order) -> Order | None:
    if not order.external_id:
        return None
    earlier = Order.objects.filter(customer=order.customer, external_id=order.external_id).first()
    if earlier and earlier.request_digest != order.request_digest:
        raise Conflict(f"{earlier} already has this external id, with other lines.", "external_id")
    return earlier


def _check_lines(lines: Sequence[Line], buyer: User) -> list[OrderLine]:
    if not 0 < len(lines) <= MAX_LINES:
        raise Refusal(f"An order has from 1 to {MAX_LINES} lines.", "lines")
    checked = [_check_line(line, buyer, f"lines[{index}]") for index, line in enumerate(lines)]
    if sum(line.quantity for line in checked) > MAX_UNITS:
        raise Refusal(f"An order holds at most {MAX_UNITS:,} units in all.", "lines")
    if sum(line.quantity * _bricks(line) for line in checked) > MAX_BRICKS:
        raise Refusal(f"An order holds at most {MAX_BRICKS:,} bricks in all.", "lines")
    return checked


def _check_line(line: Line, buyer: User, where: str) -> OrderLine:
    product = catalogue.on_sale().filter(slug=line.product).first()
    if not (product and product.current):
        raise Refusal(f"No product {line.product!r} is on sale.", f"{where}.product")
    if not 0 < line.quantity <= MAX_UNITS:
        raise Refusal(f"The quantity must be from 1 to {MAX_UNITS:,}.", f"{where}.quantity")
    try:
        choices = options.complete(product.current, line.options, buyer)
    except Refusal as refusal:
        raise Refusal(str(refusal), f"{where}.options.{refusal.field}") from None
    return OrderLine(revision=product.current, quantity=line.quantity, options=choices)


def _bricks(line: OrderLine) -> int:
    parts = bill_of(line.revision, line.options)
    return sum(part.design.brick_count for part in parts if part.design)


def _record(order: Order, lines: list[OrderLine]) -> None:
    with locks.locked_cells(line.revision.product.cell for line in lines):
        order.save()
        for line in lines:
            line.order = order
            line.save()
            cell = line.revision.product.cell
            jobs = [Job(order=order, line=line, cell=cell) for _ in range(line.quantity)]
            Job.objects.bulk_create(jobs)
        events.record_order(order, None, "order.received", f"{order} received", status=order.status)
        _reserve(order)


def _reserve(order: Order) -> None:
    if shortage := reserving.reserve(order):
        lifecycle.move_order(order, Status.BLOCKED, shortage, Hold.STOCK)
    else:
        lifecycle.move_order(order, Status.RECEIVED)
        signals.announce(signals.order_ready, order_id=order.pk)
