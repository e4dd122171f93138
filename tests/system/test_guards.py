"""The guards that stand in front of every page."""

import json
import logging
import os
import re
import subprocess
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.contrib.auth.models import User
from django.db import OperationalError
from django.db.models import F
from django.test import Client
from prometheus_client.parser import text_string_to_metric_families

from factory import logs
from orders.models import AuditEntry, Lot
from tests.stack import MANAGE, clean_environment


def sign_in(password, path="/sign-in/", name="engineer", address="127.0.0.1"):
    form = {"username": name, "password": password}
    return Client(REMOTE_ADDR=address).post(path, form).status_code


@pytest.mark.parametrize("path", ["/sign-in/", "/admin/login/"])
def test_five_wrong_passwords_lock_a_name_out_from_one_address_for_a_while(demo, path):
    for user in (demo.engineer, demo.operator):
        user.set_password("a long phrase")
        user.save()
    assert [sign_in("guess", path) for _ in range(5)] == [200] * 4 + [429]
    assert sign_in("a long phrase", path) == sign_in("a long phrase") == 429
    assert sign_in("a long phrase", name="operator") == 302
    assert sign_in("a long phrase", address="127.0.0.2") == 302
    assert "guess" not in AccessAttempt.objects.get().post_data
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=16))
    assert sign_in("a long phrase", path) == 302


def test_pages_may_run_only_our_own_scripts(demo, client):
    client.force_login(demo.engineer)
    for path in ("/", "/admin/", "/dashboard/", "/api/docs/"):
        response = client.get(path)
        assert "default-src 'self'" in response["Content-Security-Policy"]
        assert "script-src" not in response["Content-Security-Policy"]
        inline = r"<script(?![^>]*(\bsrc=|application/json))"
        assert not re.search(inline, response.text), path


def test_what_staff_change_is_audited_and_nothing_else(shop, client, api):
    order = shop.place("brick-house")
    client.force_login(shop.users.operator)
    client.get("/dashboard/")
    client.post("/dashboard/nowhere/pause/")
    client.post(f"/stock/lots/{Lot.objects.first().pk}/count/", {"quantity": "no number"})
    client.post(f"/orders/{order.pk}/priority/", {"priority": 2, "csrfmiddlewaretoken": "x"})
    api("operator").post(f"/api/v1/orders/{order.pk}/cancel/")
    api("customer").post(f"/api/v1/orders/{shop.place('brick-house').pk}/cancel/")
    assert list(AuditEntry.objects.order_by("id").values_list("user", "path", "details")) == [
        ("operator", f"/orders/{order.pk}/priority/", "priority=2"),
        ("operator", f"/api/v1/orders/{order.pk}/cancel/", ""),
    ]


def test_the_audit_log_names_an_admins_change_without_its_values(demo, client):
    client.force_login(User.objects.create_superuser("admin"))
    form = {"password1": "a new long phrase", "password2": "a new long phrase"}
    client.post(f"/admin/auth/user/{demo.operator.pk}/password/", form)
    entry = AuditEntry.objects.get()
    assert (entry.user, entry.details) == ("admin", "Change of operator: Changed password.")
    assert "Changed password" in client.get("/admin/orders/auditentry/").text
    assert client.post(f"/admin/orders/auditentry/{entry.pk}/delete/").status_code == 403


def test_metrics_count_the_open_work(shop, api, broker):
    shop.order("brick-house", quantity=2)
    shop.tick()
    api("erp").get("/api/v1/products/")
    response = api("erp").get("/metrics", headers={"Accept": "text/plain;version=0.0.4"})
    samples = [s for f in text_string_to_metric_families(response.text) for s in f.samples]

    def total(name, **labels):
        chosen = [s for s in samples if s.name == name and labels.items() <= s.labels.items()]
        return sum(sample.value for sample in chosen)

    assert total("lotone_open_jobs", cell="workshop") == 2
    assert total("lotone_open_orders", status="in_production") == 1
    assert total("lotone_open_commands", status="running") >= 1
    assert (total("lotone_up", part="executor"), total("lotone_up", part="database")) == (1, 1)
    assert total("lotone_request_seconds_count", method="GET", status="200") >= 1


def test_a_program_is_told_to_try_again_while_the_database_is_away(api, monkeypatch):
    client = api("erp")
    client.raise_request_exception = False

    def fail(*arguments, **named):
        raise OperationalError("the server closed the connection")

    monkeypatch.setattr("django.db.models.sql.compiler.SQLCompiler.execute_sql", fail)
    response = client.get("/api/v1/orders/")
    assert (response.status_code, response["Retry-After"]) == (503, "2")
    assert response["Content-Type"] == "application/problem+json"


def test_an_event_is_logged_as_one_line_of_json(monkeypatch):
    monkeypatch.setenv("LOTONE_LOG_FORMAT", "JSON")
    configuration = logs.configuration("worker")
    configurator = logging.config.DictConfigurator(configuration)
    formatter = configurator.configure_formatter(configurator.config["formatters"]["json"])
    record = logging.makeLogRecord({"msg": "two\nlines", "levelname": "INFO", "order": 7})
    (line,) = formatter.format(record).splitlines()
    expected = {"message": "two\nlines", "level": "INFO", "order": 7, "process": "worker"}
    assert expected.items() <= json.loads(line).items()


def test_djangos_deployment_check_is_clean_at_an_https_address(tmp_path):
    url = "https://factory.example.com"
    environment = clean_environment(LOTONE_DATA=os.fspath(tmp_path), LOTONE_URL=url)
    command = [*MANAGE, "check", "--deploy", "--fail-level", "WARNING"]
    result = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
