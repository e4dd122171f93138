"""A random stream of small orders through the real executor and simulator, in virtual time."""

from tests.benchmarks.virtual import fresh_shop  # isort: skip

from contextlib import contextmanager

from django.test import override_settings

from devices.forecast.rescheduling import STALE_AFTER_S
from orders import stock
from orders.models import Job, Lot, Status
from tests.dated import FROM_STOCK, ONE_PRINT, dated

MIX = {  # each kind of order, and how often it comes
    "from stock": ("desk-gadget", 1, FROM_STOCK, 6),
    "two from stock": ("desk-gadget", 2, FROM_STOCK, 1),
    "one print": ("desk-gadget", 1, ONE_PRINT, 5),
    "printed and painted": ("desk-gadget", 1, ONE_PRINT | {"colour": "green"}, 2),
    "printed and polished": ("desk-gadget", 1, {}, 1),
    "bricks": ("custom-bricks", 1, None, 5),
}


@contextmanager
def stocked_shop(seed):
    with override_settings(SIMULATION_SEED=str(seed)), fresh_shop() as plain, dated(plain) as shop:
        for lot in Lot.objects.filter(
            location__cell="workshop", item__sku__regex="gadget|filament"
        ):
            stock.receive(lot.item, lot.location, 100_000)
        shop.users.customer = shop.users.erp  # who orders, and so must own the design
        shop.design = shop.upload()
        yield shop


def place_one(shop, luck, due_in=None):
    kinds = list(MIX.values())
    [(product, quantity, options, _)] = luck.choices(kinds, [kind[-1] for kind in kinds])
    options = {"design": shop.design} if options is None else options
    return shop.order(product, quantity, due_in, **options)


def work_until(shop, moment, look_again):
    """`look_again` stands for the worker. It is called about as often as a schedule gets stale."""
    while shop.clock.time < moment:
        shop.run_to(min(moment, shop.clock.time + STALE_AFTER_S + 1))
        look_again()


def work_off(shop, look_again):
    while Job.objects.filter(status__in=Status.open()).exists():
        assert not Job.objects.filter(status=Status.BLOCKED).exists()
        work_until(shop, shop.clock.time + STALE_AFTER_S + 1, look_again)
