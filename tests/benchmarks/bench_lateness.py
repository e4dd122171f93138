"""Total lateness in a loaded cell, by the schedule and by first come, first served.

Run alone, as `python -m tests.benchmarks.bench_lateness`. Both get the same orders, from a backlog
and then about as fast as the cell can make them. Only the real executor's completions count.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from random import Random

BACKLOG_SHARE = 0.5  # of the orders are there at the start
MEAN_GAP_S = 130
ALLOWED_S = (900, 5400)  # from an order to its due date, whatever it is for
SEARCH_EVERY_S = 600  # of the cell's time, which is rarer than a worker's


def lateness(seed, is_scheduled, orders):
    # Each process has a database of its own, which this import makes.
    from tests.benchmarks import order_stream as stream  # isort: skip
    from devices.forecast.rescheduling import SEARCH_S
    from orders.models import Order

    luck, searches = Random(seed), set()

    def look_again():
        if is_scheduled:
            period = shop.clock.time // SEARCH_EVERY_S
            shop.schedule(0 if period in searches else SEARCH_S)
            searches.add(period)

    with stream.stocked_shop(seed) as shop:
        for number in range(orders):
            if number >= BACKLOG_SHARE * orders:
                look_again()
                stream.work_until(
                    shop, shop.clock.time + luck.expovariate(1 / MEAN_GAP_S), look_again
                )
            stream.place_one(shop, luck, due_in=luck.uniform(*ALLOWED_S))
        look_again()
        stream.work_off(shop, look_again)
        late = [
            (order.completed_at - order.due_at).total_seconds() for order in Order.objects.all()
        ]
        return sum(max(0, seconds) for seconds in late), sum(seconds > 0 for seconds in late)


def main(seeds, orders):
    cases = list(product(seeds, (False, True), [orders]))
    with ProcessPoolExecutor(2) as pool:
        results = list(pool.map(lateness, *zip(*cases, strict=True)))
    for (seed, is_scheduled, _), (seconds, count) in zip(cases, results, strict=True):
        rule = "scheduled" if is_scheduled else "first come, first served"
        print(f"Seed {seed}, {rule}: {seconds:,.0f} s late in all, {count} of {orders} orders")
    plain, scheduled = (sum(seconds for seconds, _ in results[start::2]) for start in (0, 1))
    print(f"The schedule lowers total lateness by {1 - scheduled / plain:.0%} (target 25%)")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one seed in place of three")
    main(range(1 if parser.parse_args().quick else 3), orders=40)
