"""The long soak: `python -m tests.benchmarks.bench_soak [ORDERS] [SEED]`."""

from tests.benchmarks.virtual import fresh_shop  # isort: skip

import sys
from collections import Counter

from devices.models import Alarm, Command
from orders.models import Order, Scrap
from tests.soak import Soak


def main(orders=1000, seed=0):
    with fresh_shop() as shop:
        soak = Soak(shop, seed)
        soak.run(orders, report=lambda placed: placed % 50 or print(placed, "placed", flush=True))
        print("No deadlock, collision or overfull station, and the ledger balances.")
        print(f"{shop.clock.time / 3600:.0f} simulated hours, {Command.objects.count():,} commands")
        print("Orders:", dict(Counter(Order.objects.values_list("status", flat=True))))
        print("Upsets:", dict(soak.upsets))
        print(f"{Alarm.objects.count()} alarms, {Scrap.objects.count()} parts scrapped")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
