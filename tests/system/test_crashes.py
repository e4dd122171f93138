"""Kills real processes. The simulator's own records tell whether anything was done twice."""

import random
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager

import psutil
import pytest

from tests.shared import CHECKOUT
from tests.shop_files import ARCH
from tests.stack import Stack, eventually
from tests.system.test_up import assert_built_once, child, running

pytestmark = pytest.mark.stack


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    with Stack(tmp_path_factory.mktemp("crashes")) as stack:
        yield stack.start("--speed", 1000)


@pytest.fixture(scope="module")
def erp(own):
    return own.api("erp")


def ask(stack, query):
    with closing(sqlite3.connect(stack.folder / "data" / "lotone.sqlite3", timeout=20)) as database:
        return database.execute(query).fetchone()[0]


def assert_nothing_was_repeated(stack):
    started, commanded = (f"SELECT COUNT(*) FROM devices_{t}" for t in ("simulatedwork", "command"))
    assert ask(stack, started) == ask(stack, commanded)


@contextmanager
def in_place_of_the_executor(stack, point):
    """The supervisor is held still, so that it starts no executor until the block ends."""
    stack.process.send_signal(signal.SIGSTOP)
    try:
        executor = child(stack, "executor")
        executor.terminate()
        eventually(lambda: not running([executor]))
        command = [sys.executable, "-m", "tests.system.crashing_executor", point]
        yield subprocess.Popen(command, cwd=CHECKOUT, env=stack.environment)
    finally:
        stack.process.send_signal(signal.SIGCONT)


@pytest.mark.parametrize("point", ["recorded", "claimed", "started", "saved"])
def test_the_executor_dies_in_the_middle_of_a_command(own, erp, point):
    with in_place_of_the_executor(own, point) as doomed:
        order = erp.order("custom-bricks", design=erp.upload("arch.ldr", ARCH))
        assert doomed.wait(60) == -signal.SIGKILL
    assert_built_once(erp, order, 6)
    assert_nothing_was_repeated(own)


def test_an_executor_that_wakes_after_a_takeover_changes_nothing(own, erp):
    with in_place_of_the_executor(own, "frozen") as frozen:
        order = erp.order("custom-bricks", design=erp.upload("arch.ldr", ARCH))
        eventually(lambda: psutil.Process(frozen.pid).status() == psutil.STATUS_STOPPED)
    try:
        assert_built_once(erp, order, 6)
        before = erp.commands(order)
        frozen.send_signal(signal.SIGCONT)
        alive = "SELECT COUNT(*) FROM devices_executor WHERE seen_at > datetime('now', '-3 second')"
        eventually(lambda: ask(own, alive) == 2)
    finally:
        frozen.send_signal(signal.SIGCONT)
        frozen.terminate()
        frozen.wait(30)
    assert erp.commands(order) == before
    assert_nothing_was_repeated(own)


def test_each_process_and_then_all_of_them_are_killed_under_load(own, erp):
    def commands():
        return ask(own, "SELECT COUNT(*) FROM devices_command")

    def is_well():
        return (health := own.health()) is not None and health.status_code == 200

    rng, design, orders = random.Random(0), erp.upload("arch.ldr", ARCH), []
    for victim in ["worker", "web", "valkey-server", "executor", "all"]:
        start = commands()
        orders.append(erp.order("custom-bricks", design=design))
        if victim in ("worker", "all"):  # the worker is killed with this one in hand
            orders.append(
                erp.order("desk-gadget", polish=False, shape=rng.choice(["round", "square"]))
            )
        if victim != "worker":
            eventually(lambda: commands() > start + rng.randrange(8))  # noqa: B023
        if victim == "all":
            for process in [psutil.Process(own.process.pid), *own.children()]:
                process.kill()
            own.process.wait()
            own.start("--speed", 1000)
        else:
            child(own, victim).kill()
        eventually(is_well)
    assert [erp.outcome(order) for order in orders] == ["completed"] * len(orders)
    assert not [c for order in orders for c in erp.commands(order) if c["detail"]]
    assert_nothing_was_repeated(own)
