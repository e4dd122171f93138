"""The demo factory with a wall clock that follows its virtual one, and a worker that schedules."""

from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from unittest import mock

from devices.forecast import rescheduling, scheduling
from orders import placing
from planning.models import Cell
from planning.tasks import plan_order

MONDAY = datetime(2027, 3, 1, 9, tzinfo=UTC)
FROM_STOCK = {"colour": "red", "shape": "round", "knob_colour": "black", "polish": False}
ONE_PRINT = {"knob_colour": "black", "polish": False}


class DatedShop:
    """Everything else is the `Shop`'s."""

    def __init__(self, shop):
        self._shop = shop

    def __getattr__(self, name):
        return getattr(self._shop, name)

    def date(self, seconds):
        return MONDAY + timedelta(seconds=seconds)

    def now(self):
        return self.date(self.clock.time)

    def order(self, product, quantity=1, due_in=None, priority=0, **options):
        due_at = None if due_in is None else self.date(self.clock.time + due_in)
        line = placing.Line(product, quantity, options)
        order = placing.place_order(self.users.erp, [line], priority=priority, due_at=due_at).order
        plan_order(order.pk)
        order.refresh_from_db()
        return order

    def schedule(self, search_s=0):
        """What a sweep would lead to."""
        for cell in filter(rescheduling.is_stale, Cell.objects.exclude(current=None)):
            scheduling.reschedule(cell, search_s)


@contextmanager
def dated(shop):
    shop = DatedShop(shop)
    with mock.patch("django.utils.timezone.now", shop.now):
        yield shop
