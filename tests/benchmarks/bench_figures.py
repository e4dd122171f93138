"""What the page of figures costs with 100,000 orders stored, against the same page with 100.

Run alone, as `python -m tests.benchmarks.bench_figures [--quick]`.
"""

from tests.benchmarks.virtual import fresh_shop  # isort: skip

import sys
import time
from datetime import timedelta

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from devices.forecast.figures import days
from tests.forecast.records import complete, publish_long_ago, record

DAYS = 100
ORDERS = 10_000 if "--quick" in sys.argv else 100_000
COMMANDS_AN_ORDER = 3


def measure(orders):
    """For each period, the seconds and the queries of a page."""
    with fresh_shop() as shop:
        job, client = shop.order("gearbox").jobs.get(), Client(SERVER_NAME="localhost")
        publish_long_ago(DAYS)
        for age in range(DAYS):
            moment, count = timezone.now() - timedelta(days=age, minutes=5), orders // DAYS
            complete(job.line, moment, lead_s=600 + age, late_s=age - 90, count=count)
            record(job, "agv", "move", ["done"] * count * COMMANDS_AN_ORDER, 5, ended_at=moment)
        started = time.process_time()
        days.count_days()
        print(f"A worker counts {orders:,} orders afresh in {time.process_time() - started:.1f} s")
        client.force_login(shop.users.operator)
        return {length: page(client, length) for length in (1, 30, 365)}


def page(client, length):
    first, times = timezone.localdate() - timedelta(days=length - 1), []
    for _ in range(5):
        started = time.process_time()
        with CaptureQueriesContext(connection) as queries:
            assert client.get("/figures/", {"first": first}).status_code == 200
        times.append(time.process_time() - started)
    return min(times), len(queries)


if __name__ == "__main__":
    few, many = measure(DAYS), measure(ORDERS)
    for length, (seconds, queries) in many.items():
        base_s, base_queries = few[length]
        print(
            f"{length} days of {ORDERS:,} orders: {seconds * 1000:.0f} ms, {seconds / base_s:.2f} x"
            f" the time with {DAYS} (target 3); {queries} queries against {base_queries}"
        )
