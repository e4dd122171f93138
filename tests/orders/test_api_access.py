"""Tokens, rate limits and idempotency keys."""

import io
import re
from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.utils import timezone
from rest_framework.test import APIClient

from factory.upkeep import retention
from orders.models import ApiToken, Design, Order, Scope, StoredAnswer
from tests.orders.test_api import fault, post
from tests.orders.test_races import race
from tests.shop import ARCH

HOUSE = {"lines": [{"product": "brick-house"}]}


def token(*arguments):
    call_command("token", *arguments, stdout=(out := io.StringIO()))
    return out.getvalue().strip()


def bearing(text):
    return APIClient(headers={"Authorization": f"Bearer {text}"})


def keyed(client, key, body=HOUSE, route="orders", form="json"):
    return client.post(f"/api/v1/{route}/", body, format=form, headers={"Idempotency-Key": key})


def test_a_scope_narrows_a_token_and_adds_nothing_to_its_role(demo):
    reader = bearing(token("erp", "--scope", "orders:read"))
    writer = token("erp", "--scope", "orders:write", "--scope", "stock:write")
    assert reader.get("/api/v1/orders/").status_code == 200
    assert "orders:write" in post(reader, "orders", HOUSE).json()["detail"]
    assert reader.get("/api/v1/stock/").status_code == 403
    assert post(bearing(writer), "orders", HOUSE).status_code == 201
    assert bearing(writer).get("/api/v1/stock/").status_code == 200
    assert post(bearing(writer), "stock/receipts").status_code == 403
    assert ApiToken.holder(writer, Scope.EVENTS_READ) is ApiToken.holder(writer) is None


def test_a_token_ends_when_it_is_revoked_or_expires(demo):
    revoked, brief = token("erp", "--name", "old shop"), token("erp", "--days", "1")
    number = re.search(r"^(\d+)\t.*old shop", token("erp", "--list"), re.MULTILINE)[1]
    with pytest.raises(CommandError, match="no valid token"):
        token("customer", "--revoke", number)
    token("erp", "--revoke", number)
    assert [bearing(t).get("/api/v1/orders/").status_code for t in (revoked, brief)] == [401, 200]
    ApiToken.objects.exclude(expires_at=None).update(expires_at=timezone.now())
    assert bearing(brief).get("/api/v1/orders/").status_code == 401


def test_an_admin_makes_a_token_that_is_shown_once_and_revokes_it(demo, client):
    client.force_login(User.objects.create_superuser("admin"))
    page = client.post("/admin/orders/apitoken/add/", {"user": demo.erp.pk, "scopes": "stock:read"})
    text = re.search(r'value="(lotone_[-\w]+)"', page.text)[1]
    assert bearing(text).get("/api/v1/stock/").status_code == 200
    assert text not in client.get("/admin/orders/apitoken/").text + str(ApiToken.objects.values())
    chosen = {"action": "revoke", "_selected_action": ApiToken.objects.get().pk}
    client.post("/admin/orders/apitoken/", chosen)
    assert bearing(text).get("/api/v1/stock/").status_code == 401


def test_a_token_over_its_rate_is_told_how_long_to_wait(api, broker, settings, monkeypatch):
    monkeypatch.setattr("orders.rates.TIMEOUT_S", 30)
    settings.API_RATE = (2, 4 * 10**9)
    erp = api("erp")
    answers = [erp.get("/api/v1/orders/") for _ in range(3)]
    assert [answer.status_code for answer in answers] == [200, 200, 429]
    assert int(answers[2]["Retry-After"]) > 0
    assert answers[2]["Content-Type"] == "application/problem+json"
    assert api("erp").get("/api/v1/orders/").status_code == 200


def test_a_key_gives_the_first_answer_again(api):
    erp = api("erp")
    first, again = keyed(erp, '"k1"'), keyed(erp, "k1")
    assert (again.status_code, again.json()) == (201, first.json())
    assert ("Idempotency-Replayed" in first, "Idempotency-Replayed" in again) == (False, True)
    assert fault(keyed(erp, "k1", HOUSE | {"priority": 1}), 422)["field"] == "Idempotency-Key"
    assert keyed(api("customer"), "k1").json()["id"] != first.json()["id"]
    assert Order.objects.count() == 2


def test_a_key_is_free_after_a_refusal_or_a_day(api):
    erp = api("erp")
    assert keyed(erp, "k1", {"lines": []}).status_code == 400
    first = keyed(erp, "k1").json()["id"]
    StoredAnswer.objects.update(at=timezone.now() - timedelta(hours=25))
    retention.prune()
    assert keyed(erp, "k1").json()["id"] != first


def test_an_upload_with_a_key_is_stored_once(api):
    erp = api("erp")
    files = [SimpleUploadedFile("arch.ldr", data) for data in (ARCH, ARCH, ARCH + b"0 other\n")]
    answers = [keyed(erp, "k1", {"file": file}, "designs", "multipart") for file in files]
    assert [answer.status_code for answer in answers] == [201, 201, 422]
    assert Design.objects.get(owner__username="erp").pk == answers[1].json()["id"]


@pytest.mark.django_db(transaction=True)
def test_simultaneous_repeats_of_a_key_make_one_order(demo, broker):
    text = token("erp")
    answers = race(lambda: keyed(bearing(text), "k1").json()["id"], 6)
    assert set(answers) == {Order.objects.get().pk}
