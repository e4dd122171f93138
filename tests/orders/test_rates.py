import os
import subprocess
import sys
from types import SimpleNamespace
from uuid import uuid4

import pytest

from factory import environment
from orders import rates
from orders.rates import Rate


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=6000.0)
    monkeypatch.setattr(rates, "time", SimpleNamespace(time=lambda: clock.now))
    monkeypatch.setattr(rates, "TIMEOUT_S", 30)
    rates._counts.cache_clear()
    yield clock
    rates._counts.cache_clear()


def test_tries_past_the_limit_wait_for_the_next_window(broker, clock):
    rate, anna, ben = Rate(2, 60), str(uuid4()), str(uuid4())
    clock.now += 15
    assert [rate.hit(anna), rate.hit(anna), rate.hit(anna), rate.hit(ben)] == [0, 0, 45, 0]
    clock.now += 45
    assert [rate.hit(anna), rate.hit(anna), rate.hit(anna)] == [0, 0, 60]


def test_processes_share_the_count(broker, clock, settings):
    key = str(uuid4())
    other = f"from orders import rates; rates.Rate(1, 10**9 * 4).hit({key!r})"
    variables = os.environ | {"DJANGO_SETTINGS_MODULE": "factory.settings"}
    subprocess.run([sys.executable, "-c", other], env=variables, check=True)
    assert Rate(1, 10**9 * 4).hit(key) > 0


def test_everything_goes_through_while_redis_is_down(clock, settings, tmp_path):
    settings.REDIS_URL = f"unix://{tmp_path}/none.sock"
    rate = Rate(1, 3600)
    assert [rate.hit("anna"), rate.hit("anna")] == [0, 0]


def test_a_rate_comes_from_the_environment(monkeypatch):
    assert environment.rate("LOTONE_A_RATE", "100/5m") == (100, 300)
    monkeypatch.setenv("LOTONE_A_RATE", "5/week")
    with pytest.raises(SystemExit, match="LOTONE_A_RATE should be a rate"):
        environment.rate("LOTONE_A_RATE", "100/m")
