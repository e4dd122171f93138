"""The production set-up: the compose file's commands, on PostgreSQL and Redis."""

import json
import os
import subprocess

import httpx
import pytest

from tests import servers
from tests.shared import CHECKOUT, require
from tests.site import SERVICES, Site
from tests.stack import eventually, free_port

pytestmark = pytest.mark.stack


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    require(not servers.missing(), f"{' and '.join(servers.missing())} not installed")
    with Site(tmp_path_factory.mktemp("site"), LOTONE_LOG_LEVEL="info") as running:
        yield running.prepare().start(speed=300)


@pytest.fixture(scope="module")
def erp(site):
    return site.api("erp")


def test_a_site_is_healthy_and_logs_json(site, erp):
    assert all(map(site.is_healthy, ("web", "worker", "executor")))
    doctor = site.run("doctor")
    assert doctor.returncode == 0, doctor.stdout
    assert "ok     sockets" in doctor.stdout
    order = erp.order("brick-house")
    assert "lotone_request_seconds_count" in erp.get(f"{site.url}/metrics").text
    lines = [json.loads(line) for line in site.output.splitlines()]
    assert next(line["process"] for line in lines if line.get("order") == order) == "web"


def test_an_order_is_made_once_although_both_servers_crash(site, erp):
    order = erp.order("brick-house")
    eventually(lambda: len(erp.commands(order)) > 5)
    site.redis.crash()
    unannounced = erp.order("brick-house")
    site.postgres.crash()
    assert erp.get("orders/").status_code == 503
    assert "Check DATABASE_URL" in site.run("doctor", "--only", "database").stdout
    site.postgres.start()
    site.redis.start()
    site.await_health()
    eventually(lambda: all(erp.get("orders/").is_success for _ in range(8)))
    for each in (order, unannounced):
        assert erp.outcome(each) == "completed"
        done = [c["action"] for c in erp.commands(each) if c["status"] == "succeeded"]
        assert done.count("place") == 26


def test_a_backup_of_a_running_site_brings_it_back(site, erp):
    file = site.folder / "site.zip"
    before = erp.get("stock/").json()
    assert site.run("backup", file).returncode == 0
    lost = erp.order("brick-house")
    assert "Stop it first" in site.run("restore", file, "--replace").stderr
    site.stop()
    assert site.run("restore", file, "--replace").returncode == 0
    site.launch("web", "--processes", 1)
    eventually(site.health)
    assert not site.is_healthy("executor")
    assert erp.get("stock/").json() == before
    assert erp.get(f"orders/{lost}/").status_code == httpx.codes.NOT_FOUND
    assert erp.order("brick-house")


def test_the_mqtt_broker_wants_its_password(tmp_path):
    require(servers.has_mosquitto(), "Mosquitto not installed")
    service, port = SERVICES["mosquitto"], free_port()

    def here(text):
        for folder in ("/mosquitto/data", "/mosquitto/config"):
            text = text.replace(folder, str(tmp_path))
        text = text.replace("chown mosquitto:", "chmod 600").replace("$$", "$")
        return text.replace("listener 1883", "listener 1883 127.0.0.1").replace("1883", str(port))

    def shell(script, password):
        path = f"{os.environ['PATH']}:/usr/sbin"
        return subprocess.Popen(
            ["sh", "-c", here(script)], env={"PATH": path, "MQTT_PASSWORD": password}
        )

    settings = here((CHECKOUT / "docker" / "mosquitto.conf").read_text())
    (tmp_path / "mosquitto.conf").write_text(f"{settings}user root\nlog_dest none\n")
    with shell(service["command"][-1], "a secret") as broker:
        try:
            eventually(lambda: servers.listens(port))
            check = service["healthcheck"]["test"][-1]
            assert shell(check, "a secret").wait() == 0
            assert shell(check, "a guess").wait() != 0
        finally:
            broker.terminate()
