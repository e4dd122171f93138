"""The real ASGI application on a real port, with a real broker."""

import json
import logging
import multiprocessing
import socket
import threading

import pytest
import uvicorn
from django.contrib.auth.models import Group, User
from django.db import connection
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from frontend.live import consumers, publishing, relay
from orders import events, locks
from orders.models import ApiToken, Event
from tests.stack import eventually

pytestmark = pytest.mark.django_db(transaction=True)

CELL = "/ws/cells/workshop/"


@pytest.fixture
def host(broker, demo, monkeypatch):
    # Unless a test shortens these, only the broker can bring an event in time.
    monkeypatch.setattr(relay, "CATCH_UP_EVERY_S", 3600)
    monkeypatch.setattr(consumers, "CHECK_ACCESS_EVERY_S", 3600)
    config = uvicorn.Config("factory.asgi:application", lifespan="off", log_config=None)
    server = uvicorn.Server(config)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        eventually(lambda: server.started)
        yield f"127.0.0.1:{listener.getsockname()[1]}"
        server.should_exit = True
        thread.join()


@pytest.fixture
def listen(host):
    def open_socket(path, user=None, **headers):
        if user:
            headers["Authorization"] = f"Bearer {ApiToken.issue(user)}"
        return connect(f"ws://{host}{path}", additional_headers=headers, proxy=None)

    return open_socket


def hear(client):
    return json.loads(client.recv(timeout=30))


def say(text):
    with locks.locked_cells(["workshop"]):
        events.record_cell("workshop", "note", text)


def assert_each_is_heard(client, speak=say):
    """One at a time, so that the look that follows a snapshot cannot find them all."""
    for text in ("one", "two", "three", "four"):
        speak(text)
        assert hear(client)["text"] == text


def test_a_snapshot_is_followed_by_every_later_event_once(shop, listen):
    order = shop.order("custom-bricks", design=shop.upload())
    shop.tick()
    with (
        listen(CELL, shop.users.operator) as cell,
        listen(f"/ws/orders/{order.pk}/", shop.users.customer) as own,
    ):
        of_cell, of_order = hear(cell), hear(own)
        assert (of_cell["type"], of_cell["version"]) == ("snapshot", 1)
        assert {d["command"]["action"] for d in of_cell["devices"] if d["command"]} == {"pick"}
        assert of_order["order"]["status"] == "in_production"
        shop.run()
        for client, snapshot, seq in ((cell, of_cell, "cell_seq"), (own, of_order, "order_seq")):
            later = Event.objects.filter(**{f"{seq}__gt": snapshot["seq"]})
            expected = [{"type": "event", "seq": getattr(e, seq), **e.to_data()} for e in later]
            assert expected[-1]["kind"] == "order.completed"
            assert [hear(client) for _ in expected] == expected


def test_a_snapshot_waits_for_a_change_that_is_under_way(shop, listen):
    token = ApiToken.issue(shop.users.operator)
    ApiToken.find(token)  # a first use is noted, which would wait for SQLite's one writer
    with locks.locked_cells(["workshop"]):
        client = listen(CELL, Authorization=f"Bearer {token}")
        order = shop.place("brick-house")
    with client:
        snapshot = hear(client)
    assert snapshot["seq"] == Event.objects.latest("id").cell_seq
    assert [row["id"] for row in snapshot["orders"]] == [order.pk]


def test_lost_messages_are_made_up_for_by_the_next(demo, listen, monkeypatch):
    monkeypatch.setattr("frontend.live.feeds.BATCH", 2)
    monkeypatch.setattr(relay, "BATCH", 2)
    with listen(CELL, demo.engineer) as client:
        hear(client)
        assert_each_is_heard(client)
        with monkeypatch.context() as lossy:
            lossy.setattr(publishing.Publisher, "announce", lambda self, group: None)
            for text in "abcd":
                say(text)
        say("e")
        assert [hear(client)["text"] for _ in range(5)] == list("abcde")


def test_without_a_broker_events_still_come(demo, listen, monkeypatch, settings, tmp_path):
    layer = {"CONFIG": {"hosts": [f"unix://{tmp_path}/none"]}}
    settings.CHANNEL_LAYERS = {"default": settings.CHANNEL_LAYERS["default"] | layer}
    monkeypatch.setattr(relay, "CATCH_UP_EVERY_S", 0.02)
    with listen(CELL, demo.operator) as client:
        hear(client)
        assert_each_is_heard(client)


def test_a_lasting_fault_is_not_logged_again_at_once():
    throttle, record = publishing.OncePerMinute(), logging.makeLogRecord({})
    assert [throttle.filter(record) for _ in range(3)] == [True, False, False]


def announce_and_wait(told):
    publishing.on_event_recorded(Event(cell="workshop"))
    told.wait()


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_process_publishes_too(demo, listen):
    forking = multiprocessing.get_context("fork")
    with listen(CELL, demo.operator) as client:
        hear(client)
        assert_each_is_heard(client)
        Event.objects.create(cell="workshop", cell_seq=5, text="unannounced")
        connection.close()
        told = forking.Event()
        child = forking.Process(target=announce_and_wait, args=(told,), daemon=True)
        child.start()
        assert hear(client)["text"] == "unannounced"
        told.set()
        child.join()


def test_strangers_wrong_roles_and_foreign_pages_are_refused(shop, listen, visit, host):
    order = f"/ws/orders/{shop.place('brick-house').pk}/"
    other = User.objects.create_user("other")
    other.groups.add(Group.objects.get(name="customer"))
    cookie = f"sessionid={visit('operator').cookies['sessionid'].value}"
    for path, user, headers in [
        (CELL, None, {}),
        (order, None, {}),
        (CELL, None, {"Authorization": "Bearer unknown", "Cookie": cookie}),
        (CELL, shop.users.customer, {}),
        (CELL, shop.users.erp, {}),
        (order, other, {}),
        (CELL, None, {"Cookie": cookie, "Origin": "https://elsewhere.invalid"}),
        (CELL, None, {"Cookie": cookie, "Origin": "http://127.0.0.1:1"}),
        ("/ws/cells/nowhere/", shop.users.operator, {}),
        ("/ws/nothing/", shop.users.operator, {}),
    ]:
        with pytest.raises(InvalidStatus, match="403"):
            listen(path, user, **headers)
    with listen(CELL, Cookie=cookie, Origin=f"http://{host}") as client:
        assert hear(client)["type"] == "snapshot"


def test_revoking_a_token_closes_its_socket(demo, listen, monkeypatch):
    monkeypatch.setattr(relay, "CATCH_UP_EVERY_S", 0.02)
    monkeypatch.setattr(consumers, "CHECK_ACCESS_EVERY_S", 0.02)
    with listen(CELL, demo.operator) as client:
        hear(client)
        ApiToken.objects.all().delete()
        with pytest.raises(ConnectionClosed, match="4403"):
            hear(client)


def test_sockets_share_one_reader_and_each_hears_every_event(demo, listen, monkeypatch):
    monkeypatch.setattr(relay, "BATCH", 2)  # so that the inboxes overflow
    with listen(CELL, demo.operator) as first, listen(CELL, demo.engineer) as second:
        hear(first), hear(second)
        for text in "abcdefg":
            say(text)
        for client in (first, second):
            assert [hear(client)["text"] for _ in range(7)] == list("abcdefg")
        assert len(relay._relays) == 1
    eventually(lambda: not relay._relays)
