"""What learning gains when one of two like devices is flaky.

Run alone, as `python -m tests.benchmarks.bench_learning [--quick]`. The cell makes some orders,
and then the same further orders with the same luck twice: with the stated figures, and with the
learned ones. Each of the two devices has its turn at being flaky, since one may be preferred.
"""

from tests.benchmarks.virtual import fresh_shop  # isort: skip

import statistics
import sys
from random import Random

from django.conf import settings
from django.db import transaction

from devices.forecast import intervals, learning
from devices.forecast.what_if.experiment import add_like
from devices.forecast.what_if.rehearsal import Rehearsal
from orders.lines import Line
from planning import cells

FAILURE = 0.6
ORDERS_PER_HOUR = 8
QUICK = "--quick" in sys.argv
HISTORY, ORDERS, RUNS = (8, 3, 2) if QUICK else (10, 5, 3)
PLAIN = {"knob_colour": "black", "polish": False}
CASES = {  # the executor chooses among printers, and a tour's policy among painters
    "printer-blue": ("print", PLAIN),
    "painter": ("paint", PLAIN | {"colour": "green"}),
}


def mean_lead_time(shop, options, orders, seed):
    settings.SIMULATION_SEED = seed
    rehearsal, luck, at = Rehearsal(shop.cell, shop.users.customer), Random(seed), 0
    for _ in range(orders):
        rehearsal.run_to(at)
        rehearsal.place([Line("desk-gadget", 1, options)])
        at += luck.expovariate(ORDERS_PER_HOUR / 3600)
    run = rehearsal.finish()
    assert not run.unfinished, run.held_up
    return run.lead_time_s


def both_ways(shop, options, seed):
    for model in (learning.withdraw, learning.publish):
        with transaction.atomic():
            model(shop.cell)
            yield mean_lead_time(shop, options, ORDERS, seed)
            transaction.set_rollback(True)


def pairs(device, flaky):
    function, options = CASES[device]
    with fresh_shop() as shop:
        add_like(shop.cell, device)
        cells.publish(shop.cell)
        shop.simulate(flaky, function, failure=FAILURE)
        mean_lead_time(shop, options, HISTORY, "history")
        return [tuple(both_ways(shop, options, f"{flaky}/{run}")) for run in range(RUNS)]


def report(name, found):
    stated, learned = map(statistics.fmean, zip(*found, strict=True))
    gain = intervals.of_mean([old - new for old, new in found]).times(1 / stated)
    print(
        f"{name}: mean lead time {stated:,.0f} s as stated, {learned:,.0f} s as learned: "
        f"{gain.value:.1%} lower (95%: {gain.low:.1%} to {gain.high:.1%}; {len(found)} runs)",
        flush=True,
    )


if __name__ == "__main__":
    print(f"One of two like devices fails {FAILURE:.0%} of its commands.")
    everything = []
    for device in CASES:
        for flaky in [device] if QUICK else [device, f"{device}-2"]:
            everything += (found := pairs(device, flaky))
            report(f"{flaky} flaky", found)
    report("In all (target: lower)", everything)
