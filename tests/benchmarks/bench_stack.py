"""How quickly the real stack starts and answers an order, and what it holds when idle.

Run alone, as `python -m tests.benchmarks.bench_stack`. The baseline is a bare process that only
sets Django up.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from tests.shared import CHECKOUT
from tests.shop_files import ARCH
from tests.stack import Stack, eventually

# Each order differs from the others, so none finds its plan already stored.
COLOURS = ["blue", "red", "yellow", "green", "orange"]
SETTLE_S = 20  # for the worker to finish its schedule, and let its second process go
BARE = "import django, psutil; django.setup(); print(psutil.Process().memory_info().rss)"


def timed(action):
    started = time.monotonic()
    result = action()
    return time.monotonic() - started, result


def baseline(stack):
    environment = stack.environment | {"DJANGO_SETTINGS_MODULE": "factory.settings"}
    command = [sys.executable, "-c", BARE]
    runs = [
        timed(lambda: subprocess.check_output(command, cwd=CHECKOUT, env=environment))
        for _ in range(3)
    ]
    return statistics.median(seconds for seconds, _ in runs), int(runs[0][1]) / 1e6


def to_first_command(api, product, options):
    def place_and_wait():
        order = api.order(product, **options)
        eventually(lambda: api.commands(order))
        return order

    seconds, order = timed(place_and_wait)
    assert api.outcome(order) == "completed"
    return seconds


def memory_mb(stack):
    processes = [psutil.Process(stack.process.pid), *stack.children()]
    return sum(process.memory_info().rss for process in processes) / 1e6


def report(name, value, target, base, unit):
    verdict = "met" if value < target else "MISSED"
    print(f"{name:46} {value:7.2f} {unit:2} {value / base:5.1f} x baseline   <{target} {verdict}")


def main():
    with tempfile.TemporaryDirectory() as folder, Stack(Path(folder)) as stack:
        stack.start().stop()
        base_s, base_mb = baseline(stack)
        print(f"Baseline: {base_s:.2f} s, {base_mb:.0f} MB")
        report("Warm start", timed(lambda: stack.start("--speed", 500))[0], 10, base_s, "s")
        report("Idle memory (sum of RSS)", memory_mb(stack), 600, base_mb, "MB")
        api = stack.api("erp")
        orders = {
            "desk-gadget": [{"colour": colour} for colour in COLOURS],
            "brick-house": [{"wall_colour": colour} for colour in COLOURS],
            "custom-bricks": [{"design": api.upload("arch.ldr", ARCH)} for _ in COLOURS],
            "parts-kit": [{}] * 5,
            "toy-soldier": [{}] * 5,
        }
        for product, choices in orders.items():
            worst = max(to_first_command(api, product, options) for options in choices)
            report(f"To first command, worst of 5: {product}", worst, 2, base_s, "s")
        time.sleep(SETTLE_S)
        report("Idle memory after those orders", memory_mb(stack), 600, base_mb, "MB")


if __name__ == "__main__":
    main()
