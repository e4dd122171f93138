"""The `up` command."""

import argparse
import fcntl
import http.client
import os
import signal
import socket
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager

from factory import arguments, places
from factory.supervisor import broker
from factory.supervisor.family import CannotRun, Family

HOST = "127.0.0.1"
DEMO_SPEED = 15
START_LIMIT_S = 120
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)

# -P keeps the working folder off the path, where a folder named `orders` would shadow ours.
LOTONE = [sys.executable, "-P", "-m", "factory"]

TASKS = {
    "customer": "order in the portal at {url}/",
    "operator": "watch the cell at {url}/dashboard/",
    "engineer": "edit the factory at {url}/admin/",
    "erp": "read the REST reference at {url}/api/docs/",
    "admin": "set up the factory and its users at {url}/admin/",
}


def main(words: Sequence[str]) -> int:
    options = _parser().parse_args(words)
    for stop in STOP_SIGNALS:
        signal.signal(stop, signal.default_int_handler)
    try:
        _check_port(options.port)
        with _only_one_up(), _family() as family:
            _run(family, options)
    except CannotRun as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("Stopped. The next start carries on from here.")
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("lotone up", description=f"Start everything on {HOST}.")
    parser.add_argument("--port", type=arguments.port, default=8000)
    parser.add_argument(
        "--speed",
        type=arguments.speed,
        default=DEMO_SPEED,
        metavar="N",
        help=f"run simulated time N times faster than real time (default: {DEMO_SPEED})",
    )
    parser.add_argument("--empty", action="store_true", help="give a new data folder no demo")
    return parser


def _run(family: Family, options: argparse.Namespace) -> None:
    url = (os.environ.get("LOTONE_URL") or f"http://{HOST}:{options.port}").rstrip("/")
    places.note("address").write_text(url)
    if not os.environ.get("REDIS_URL"):
        path = family.scratch / "broker.sock"
        places.note("broker").write_text(str(path))
        family.start("broker", broker.command(path))
    users = family.run([*LOTONE, "prepare", *["--empty"] * options.empty])
    family.start("web server", [*LOTONE, "web", "--port", str(options.port)])
    family.start("worker", [*LOTONE, "worker"])
    family.start("executor", [*LOTONE, "executor", "--speed", str(options.speed)])
    _wait_until_healthy(family, options.port)
    print(_welcome(options, url, users), flush=True)
    while True:
        time.sleep(0.5)
        family.revive()


def _check_port(port: int) -> None:
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((HOST, port))
        except OSError as error:
            advice = "Stop what is using it, or choose another with --port."
            raise CannotRun(f"Port {port} cannot be used: {error.strerror}. {advice}") from None


@contextmanager
def _only_one_up() -> Iterator[None]:
    folder = places.data_folder()
    with (folder / "up.lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise CannotRun(f"Lotone is already running on the data folder {folder}.") from None
        yield


@contextmanager
def _family() -> Iterator[Family]:
    family = Family(
        os.environ
        | {
            "LOTONE_DATA": str(places.data_folder()),
            "PYTHONPATH": os.pathsep.join(
                filter(None, [str(places.CODE), os.getenv("PYTHONPATH")])
            ),
        }
    )
    try:
        yield family
    finally:
        for stop in STOP_SIGNALS:  # stopping takes seconds at most, and must not be cut short
            signal.signal(stop, signal.SIG_IGN)
        family.stop(last="broker")
        for name in ("address", "broker"):
            places.note(name).unlink(missing_ok=True)


def _wait_until_healthy(family: Family, port: int) -> None:
    deadline = time.monotonic() + START_LIMIT_S
    while trouble := _trouble(port):
        if time.monotonic() > deadline:
            raise CannotRun(f"Lotone did not come up in {START_LIMIT_S} s: {trouble}")
        family.revive()
        time.sleep(0.1)


def _trouble(port: int) -> str:
    try:
        with closing(http.client.HTTPConnection(HOST, port, timeout=10)) as connection:
            connection.request("GET", "/healthz")
            response = connection.getresponse()
            return "" if response.status == 200 else response.read().decode()
    except (OSError, http.client.HTTPException):
        return "the web server does not answer"


def _welcome(options: argparse.Namespace, url: str, users: str) -> str:
    lines = [f"Lotone is running at {url}/", ""]
    if users:
        lines.append(f"  {'Sign in as':<11} {'Password':<17} To")
        for name, password in map(str.split, users.splitlines()):
            lines.append(f"  {name:<11} {password:<17} {TASKS[name].format(url=url)}")
        lines += ["", "To be two users at once, open a private window for the second."]
    lines += [
        f"Simulated time runs at {options.speed:g} times real time.",
        f"The data is in {places.data_folder()}. Ctrl-C stops everything.",
    ]
    return "\n".join(lines)
