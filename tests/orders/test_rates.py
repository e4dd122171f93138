import os
import subprocess
import sys
from types import SimpleNamespace
from uuid import uuid4

import pytest
from django.core.exceptions import ImproperlyConfigured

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
    rate, anna, ben = Rate.parse("2/m"), str(uuid4()), str(uuid4())
    clock.now += 15
    assert [rate.wait(anna), rate.hit(anna), rate.hit(anna)] == [0, 0, 0]
    assert [rate.wait(anna), rate.hit(anna), rate.hit(ben)] == [45, 45, 0]
    clock.now += 45
    assert [rate.hit(anna), rate.hit(anna), rate.hit(anna)] == [0, 0, 60]
    rate.forget(anna)
    assert rate.hit(anna) == 0


def test_processes_share_the_count(broker, clock, settings):
    key = str(uuid4())
    other = f"from orders import rates; rates.Rate(1, 10**9 * 4).hit({key!r})"
    environment = os.environ | {"DJANGO_SETTINGS_MODULE": "factory.settings"}
    subprocess.run([sys.executable, "-c", other], env=environment, check=True)
    assert Rate(1, 10**9 * 4).hit(key) > 0


def test_everything_goes_through_while_redis_is_down(clock, settings, tmp_path):
    settings.REDIS_URL = f"unix://{tmp_path}/none.sock"
    rate = Rate.parse("1/h")
    rate.forget("anna")
    assert [rate.hit("anna"), rate.hit("anna"), rate.wait("anna")] == [0, 0, 0]


@pytest.mark.parametrize("text", ["", "20", "0/s", "5/0s", "5/week"])
def test_a_malformed_rate_is_named(text):
    with pytest.raises(ImproperlyConfigured, match="not a rate"):
        Rate.parse(text)
