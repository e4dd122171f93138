"""Whether promises hold, and how long quotes and schedules take in a full cell.

Run alone, as `python -m tests.benchmarks.bench_promises`. Two new factories, each with its own
seed and no history, take half of the orders each. The real executor and simulator make them.
"""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import islice, product
from random import Random
from statistics import fmean, median

MEAN_GAPS_S = {0: 300, 1: 190}  # by seed: a cell with time to spare, and a busy one
COLOURS = ("blue", "red", "yellow", "green", "orange", "white", "black")


def outcomes(seed, orders):
    """For each order, the seconds until it was ready, promised, and flagged if it ever was."""
    # Each process has a database of its own, which this import makes.
    from tests.benchmarks import order_stream as stream  # isort: skip
    from orders.models import Order

    def seconds(order):
        flag = order.events.filter(kind="order.at_risk").first()
        dates = (order.completed_at, order.promise_median, order.promise_p90, flag and flag.at)
        return [date and (date - order.placed_at).total_seconds() for date in dates]

    luck = Random(seed)
    with stream.stocked_shop(seed) as shop:
        for _ in range(orders):
            stream.place_one(shop, luck)
            shop.schedule()
            gap_s = luck.expovariate(1 / MEAN_GAPS_S[seed])
            stream.work_until(shop, shop.clock.time + gap_s, shop.schedule)
        stream.work_off(shop, shop.schedule)
        return [seconds(order) for order in Order.objects.order_by("id")]


def report(name, rows):
    late = [(p90, flagged) for took, _, p90, flagged in rows if took > p90]
    warned = sum(flagged is not None and flagged < p90 for p90, flagged in late)
    alarmed = sum(flagged is not None for took, _, p90, flagged in rows if took <= p90)
    print(
        f"{name}, {len(rows)} orders: {1 - len(late) / len(rows):.1%} met their 90% date (target "
        f"85 to 97%) and {fmean(row[0] <= row[1] for row in rows):.0%} their median. Median lead "
        f"time {median(row[0] for row in rows):,.0f} s; the 90% date lay "
        f"{median(row[2] / row[1] for row in rows):.2f} times as far off as the median. "
        f"{warned} of {len(late)} late orders were flagged in time, and {alarmed} others"
    )


def timed(action, *arguments):
    started = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - started


def full_cell():
    from tests.benchmarks import order_stream as stream  # isort: skip
    from devices.forecast import scheduling
    from devices.forecast.quoting import quote
    from devices.forecast.rescheduling import SEARCH_S
    from devices.models import Schedule
    from orders.lines import Line
    from orders.models import Job, Order
    from orders.placing import place_order

    luck = Random(0)
    unplanned = [
        Line("desk-gadget", options={"colour": body, "knob_colour": knob, "shape": "square"})
        for body, knob in islice(product(COLOURS, COLOURS), 5)
    ]
    with stream.stocked_shop(0) as shop:
        for count in (100, 1000):
            while Order.objects.count() < count:
                stream.place_one(shop, luck, due_in=luck.uniform(0, 150 * count))
            shop.tick()
            rule_s = timed(scheduling.reschedule, shop.cell)
            search_s = timed(scheduling.reschedule, shop.cell, SEARCH_S)
            quote_s = max(timed(quote, shop.users.erp, [line]) for line in unplanned)
            order_s = timed(place_order, shop.users.erp, unplanned[:1])
            print(
                f"{len(Schedule.objects.get().outlooks):,} open orders of "
                f"{Job.objects.count():,} jobs: the first schedule with all promises "
                f"{rule_s:.2f} s, the next with CP-SAT {search_s:.2f} s; "
                f"the slowest of 5 quotes {quote_s:.2f} s (target 1 s with 100 orders), which is "
                f"{quote_s / order_s:.0f} times as long as placing an order",
                flush=True,
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, default=500, help="0 for the timings alone")
    parser.add_argument("--quick", action="store_true", help="80 orders, and no timings")
    options = parser.parse_args()
    if each := (80 if options.quick else options.orders) // 2:
        with ProcessPoolExecutor(2) as pool:
            runs = list(pool.map(outcomes, MEAN_GAPS_S, [each] * 2))
        for gap_s, rows in zip(MEAN_GAPS_S.values(), runs, strict=True):
            report(f"An order every {gap_s} s", rows)
        report("Both", runs[0] + runs[1])
    if not options.quick:
        full_cell()
