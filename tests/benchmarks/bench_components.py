"""From a component's report to the dashboard's socket, with 100 components reporting at 10 Hz.

Run alone, as `python -m tests.benchmarks.bench_components`. It needs Mosquitto. The components
announce themselves to the real `up` stack and are approved. A report has arrived when the socket
has brought it or a later one. The baseline is a bare subscriber on the same broker.
"""

import argparse
import json
import multiprocessing
import sqlite3
import statistics
import tempfile
import time
from bisect import bisect_left
from collections import defaultdict
from contextlib import closing, suppress
from pathlib import Path

import paho.mqtt.client as mqtt
from websockets.sync.client import connect

from devices.component import Component
from tests.peers.servers import Mosquitto
from tests.stack import Stack

COMPONENTS, HERTZ, TARGET_MS = 100, 10, 250
TOPIC = "lotone/v1"
SET_UP = """
import time
from devices import discovery
from planning.models import Cell
broker = Cell.objects.get(slug="workshop").brokers.create(connection={{"address": "{address}"}})
while broker.announcements.count() < {count}:
    time.sleep(0.2)
discovery.approve([(row, discovery.device_for(row)) for row in broker.announcements.all()], "")
"""


def report_positions(url):
    """Each position's x is the moment at which it was sent."""
    components = [
        Component(f"sensor-{n}", kind="painter", station="painting", out_ports=["position"])
        for n in range(COMPONENTS)
    ]
    for component in components:
        component.connect(f"{url}/{TOPIC}")
    due = time.monotonic()
    while True:
        for component in components:
            due += 1 / HERTZ / COMPONENTS
            time.sleep(max(0, due - time.monotonic()))
            component.emit("position", {"x": time.monotonic(), "y": 0})


def overhear(port, seconds, results):
    """Every report, by component, with the moment at which a bare subscriber had it."""
    heard = defaultdict(list)

    def note(client, userdata, message):
        sent = json.loads(message.payload)["value"]["x"]
        heard[message.topic.split("/")[2]].append((sent, time.monotonic()))

    client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2)
    client.on_message = note
    client.connect("127.0.0.1", port)
    client.subscribe(f"{TOPIC}/+/out/position")
    client.loop_start()
    time.sleep(seconds)
    client.loop_stop()
    results.put(dict(heard))


def watch(socket, until):
    """What the dashboard's socket brings, in the same form, and in how many messages."""
    shown, messages = defaultdict(list), 0
    while not until(shown):
        with suppress(TimeoutError):
            message, now = json.loads(socket.recv(timeout=1)), time.monotonic()
            if message["type"] == "telemetry":
                messages += 1
                for name, readings in message["devices"].items():
                    shown[name].append((readings["position"]["x"], now))
    return shown, messages


def delays_ms(heard, shown):
    for name, reports in heard.items():
        for sent, _ in reports:
            index = bisect_left(shown[name], (sent,))
            yield 1000 * (shown[name][index][1] - sent) if index < len(shown[name]) else 1e9


def count_events(stack):
    with closing(sqlite3.connect(stack.folder / "data" / "lotone.sqlite3")) as database:
        return database.execute("select count(*) from orders_event").fetchone()[0]


def measure(stack, broker, seconds):
    token = stack.run("token", "operator").stdout.strip()
    url, headers = (
        f"ws://127.0.0.1:{stack.port}/ws/cells/workshop/",
        {"Authorization": f"Bearer {token}"},
    )
    executor = next(p for p in stack.children() if "executor" in p.cmdline())
    with connect(url, additional_headers=headers, proxy=None) as socket:
        give_up = time.monotonic() + 120
        watch(socket, lambda shown: len(shown) == COMPONENTS or time.monotonic() > give_up)
        results, events, start = multiprocessing.Queue(), count_events(stack), time.monotonic()
        multiprocessing.Process(target=overhear, args=(broker.port, seconds, results)).start()
        executor.cpu_percent()
        shown, messages = watch(socket, lambda _: time.monotonic() > start + seconds + 2)
    heard, cpu = results.get(), executor.cpu_percent()
    direct = [1000 * (at - sent) for reports in heard.values() for sent, at in reports]
    ours, base = (statistics.quantiles(ms, n=100) for ms in (list(delays_ms(heard, shown)), direct))
    print(f"{len(heard)} components, {len(direct) / seconds:.0f} reports a second for {seconds} s")
    print(f"to the socket: median {ours[49]:.0f} ms, p95 {ours[94]:.0f} ms, p99 {ours[98]:.0f} ms")
    print(f"bare subscriber: p95 {base[94]:.1f} ms, so {ours[94] / base[94]:.0f} x baseline")
    print(f"{messages / (seconds + 2):.1f} messages a second to the socket")
    print(f"{count_events(stack) - events} event rows written")
    print(f"executor: {cpu:.0f}% of a core, {executor.memory_info().rss / 1e6:.0f} MB")
    print(f"p95 under {TARGET_MS} ms:", "met" if ours[94] < TARGET_MS else "MISSED")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="measure for 10 s, not 60")
    seconds = 10 if parser.parse_args().quick else 60
    with (
        tempfile.TemporaryDirectory() as name,
        Mosquitto(Path(name)) as broker,
        Stack(Path(name)) as stack,
    ):
        multiprocessing.Process(target=report_positions, args=(broker.url,), daemon=True).start()
        script = SET_UP.format(address=f"{broker.url}/{TOPIC}", count=COMPONENTS)
        done = stack.start().run("shell", "-c", script)
        assert done.returncode == 0, done.stderr
        measure(stack, broker, seconds)


if __name__ == "__main__":
    main()
