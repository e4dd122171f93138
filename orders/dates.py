"""An order's dates: when it is wanted, what was promised, and whether that will hold.

Apart from `check_due`, call these with the order locked.
"""

from datetime import date, datetime, time

from django.utils import timezone
from django.utils.translation import gettext as _

from orders import events, locks
from orders.errors import Refusal
from orders.models import Order

YEARS = range(2000, 2200)


def check_due(due_at: datetime | None) -> None:
    """One in the past is allowed, since an ERP may hand over work that is already late."""
    if due_at and (timezone.is_naive(due_at) or due_at.year not in YEARS):
        message = _("A due date has a time zone, and a year from %(first)s to %(last)s.")
        raise Refusal(message % {"first": YEARS[0], "last": YEARS[-1]}, "due_at")


def end_of(day: date) -> datetime:
    """What a due date with no time of day means."""
    return datetime.combine(day, time(23, 59, 59), timezone.get_default_timezone())


def set_due(order: Order, due_at: datetime | None) -> None:
    check_due(due_at)
    if due_at != order.due_at:
        order.due_at = due_at
        order.save(update_fields=["due_at", "changed_at"])
        _tell(
            order, "order.changed", _("%(order)s has a new due date") % {"order": order}, "due_at"
        )


def promise(order: Order, median: datetime, p90: datetime) -> None:
    order.promise_median, order.promise_p90, order.expected_at = median, p90, median
    order.save(update_fields=["promise_median", "promise_p90", "expected_at"])
    text = _("%(order)s has its promise date") % {"order": order}
    _tell(order, "order.promised", text, "promise_median", "promise_p90")


def expect(order: Order, expected_at: datetime | None, reason: str) -> None:
    """With a reason the order is at risk. Only a change of that flag is an event."""
    was_at_risk, order.at_risk, order.risk_reason = order.at_risk, bool(reason), reason
    order.expected_at = expected_at
    order.save(update_fields=["expected_at", "at_risk", "risk_reason"])
    if order.at_risk and not was_at_risk:
        text = _("%(order)s may be late. %(reason)s") % {"order": order, "reason": reason}
        _tell(order, "order.at_risk", text, "deadline", "expected_at", reason=reason)
    elif was_at_risk and not order.at_risk:
        text = _("%(order)s is on track again") % {"order": order}
        _tell(order, "order.on_track", text, "deadline", "expected_at")


def _tell(order: Order, kind: str, text: str, *dates: str, **data: str) -> None:
    written = {name: (date := getattr(order, name)) and date.isoformat() for name in dates}
    events.record_order(order, locks.cells_of(order.pk), kind, text, **written, **data)
