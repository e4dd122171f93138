"""Light clients for the load benchmark, since they share the cores with what they measure."""

import asyncio
import http.client
import json
import statistics
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import datetime

from websockets.asyncio.client import connect

PATIENCE_S = 120


def percentile(values, share):
    return statistics.quantiles(values, n=100)[share - 1] if len(values) > 1 else float("nan")


@dataclass
class Erp:
    """Sends a request again until it is answered, as an ERP's outbox does."""

    port: int
    tokens: list
    retries: int = 0
    _local: threading.local = field(default_factory=threading.local)

    def send(self, path, body=None, turn=0):
        token = self.tokens[turn % len(self.tokens)]
        headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        deadline = time.monotonic() + PATIENCE_S
        while time.monotonic() < deadline:
            if not hasattr(self._local, "server"):
                self._local.server = http.client.HTTPConnection("127.0.0.1", self.port, timeout=30)
            server = self._local.server
            try:
                server.request("POST" if body else "GET", path, body and json.dumps(body), headers)
                response = server.getresponse()
                text = response.read()
                if response.status < 500 and response.status != 429:
                    assert response.status < 300, text
                    return response.status, json.loads(text)
            except (OSError, http.client.HTTPException):
                server.close()
            self.retries += 1
            time.sleep(0.2)
        raise TimeoutError(path)

    def order(self, name, product, turn=0, **options):
        line = {"product": product, "quantity": 1, "options": options}
        return self.send("/api/v1/orders/", {"external_id": name, "lines": [line]}, turn)


def paced(action, rate, seconds, threads=16):
    """Call `action(turn)` at a rate, or as fast as it goes. Returns what each gave, and took."""
    start = time.monotonic()

    def in_turn(turn):
        time.sleep(max(0, start + turn / rate - time.monotonic()))
        if (began := time.monotonic()) < start + seconds:
            return action(turn), time.monotonic() - began
        return None

    with ThreadPoolExecutor(threads) as pool:
        done = list(filter(None, pool.map(in_turn, range(int(rate * seconds)))))
    return done, time.monotonic() - start


@dataclass
class Audience:
    delays: list = field(default_factory=list)
    gaps: int = 0
    closed: int = 0


def watch(port, token, cells, begin, seconds):
    """Open a socket on each of the cells, call `begin`, and time the events that follow."""
    audience = Audience()

    async def follow(socket, seq):
        async for text in socket:
            now, message = time.time(), json.loads(text)
            if message["type"] == "event":
                audience.delays.append(now - datetime.fromisoformat(message["at"]).timestamp())
                audience.gaps += message["seq"] != seq + 1
                seq = message["seq"]
        audience.closed += 1

    async def run():
        tasks, sockets = [], []
        for cell in cells:
            url, headers = (
                f"ws://127.0.0.1:{port}/ws/cells/{cell}/",
                {"Authorization": f"Bearer {token}"},
            )
            socket = await connect(url, additional_headers=headers, proxy=None, open_timeout=60)
            sockets.append(socket)
            tasks.append(
                asyncio.create_task(follow(socket, json.loads(await socket.recv())["seq"]))
            )
        await asyncio.gather(asyncio.to_thread(begin), asyncio.sleep(seconds))
        for task in tasks:
            task.cancel()
        await asyncio.gather(*(socket.close() for socket in sockets))

    asyncio.run(run())
    return audience
