"""Starts the real `up` stack as a user would, for tests and benchmarks."""

import contextlib
import os
import re
import signal
import socket
import subprocess
import sys
import time

import httpx
import psutil

from tests.shared import CHECKOUT

MANAGE = [sys.executable, str(CHECKOUT / "manage.py")]
CLOSED = ("completed", "cancelled", "rejected")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def eventually(look, timeout=90):
    """The first true answer. Other processes run in real time, so this is the one place to poll."""
    deadline = time.monotonic() + timeout
    while not (answer := look()):
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.02)
    return answer


def clean_environment(**extra):
    ours = ("LOTONE_", "DATABASE_URL", "REDIS_URL", "DJANGO_", "PYTHONPATH")
    return {key: value for key, value in os.environ.items() if not key.startswith(ours)} | extra


class Stack:
    def __init__(self, folder, lotone=MANAGE, **environment):
        self.folder, self.lotone = folder, lotone
        self.environment = clean_environment(LOTONE_DATA=str(folder / "data"), **environment)
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.process = None

    def __enter__(self):
        return self

    def __exit__(self, *error):
        if self.process and self.process.poll() is None:
            self.stop()

    @property
    def output(self):
        return (self.folder / "up.log").read_text()

    def start(self, *arguments, timeout=90):
        with (self.folder / "up.log").open("w") as log:
            self.process = subprocess.Popen(
                [*self.lotone, "up", "--port", str(self.port), *map(str, arguments)],
                env=self.environment,
                cwd=self.folder,
                stdout=log,
                stderr=log,
            )
        eventually(lambda: "Ctrl-C" in self.output or self.process.poll() is not None, timeout)
        assert self.process.poll() is None, self.output
        self.passwords = dict(re.findall(r"^  (\w+) +([0-9a-f]{16}) ", self.output, re.MULTILINE))
        return self

    def stop(self):
        self.process.send_signal(signal.SIGINT)
        return self.process.wait(30)

    def children(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def run(self, *arguments):
        command = [*self.lotone, *map(str, arguments)]
        return subprocess.run(
            command, env=self.environment, cwd=self.folder, capture_output=True, text=True
        )

    def api(self, user):
        token = self.run("token", user).stdout.strip()
        headers = {"Authorization": f"Bearer {token}"}
        return Api(base_url=f"{self.url}/api/v1/", headers=headers, timeout=30, trust_env=False)

    def health(self):
        with contextlib.suppress(httpx.TransportError):
            return httpx.get(f"{self.url}/healthz", trust_env=False, timeout=30)


class Api(httpx.Client):
    def order(self, product, quantity=1, **options):
        line = {"product": product, "quantity": quantity, "options": options}
        response = self.post("orders/", json={"lines": [line]})
        assert response.status_code == 201, response.text
        return response.json()["id"]

    def upload(self, name, data):
        response = self.post("designs/", files={"file": (name, data)})
        assert response.status_code == 201, response.text
        return response.json()["id"]

    def status(self, order):
        return self.get(f"orders/{order}/").json()["status"]

    def outcome(self, order):
        eventually(lambda: self.status(order) in (*CLOSED, "blocked"))
        return self.status(order)

    def commands(self, order):
        page, rows = {"next": f"commands/?order={order}"}, []
        while page["next"]:
            page = self.get(page["next"]).json()
            rows += page["results"]
        return rows
