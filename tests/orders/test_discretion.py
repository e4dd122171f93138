import struct

import pytest

from frontend.live.feeds import OrderFeed
from orders.discretion import for_buyer
from orders.models import Order

GERMAN = {
    "": "Content-Type: text/plain; charset=UTF-8\n",
    "%(what)s, held by order %(order)s": "Auftrag Nr. %(order)s belegt %(what)s",
    "which is offline: %(fault)s": "das wegen %(fault)s getrennt ist",
}


def compiled(messages):
    """As msgfmt would write them."""
    texts = [text.encode() for text in (*messages, *messages.values())]
    count, table, body = len(messages), b"", b""
    for text in texts:
        table += struct.pack("<2I", len(text), 28 + 16 * count + len(body))
        body += text + b"\0"
    return struct.pack("<7I", 0x950412DE, 0, count, 28, 28 + 8 * count, 0, 0) + table + body


@pytest.fixture
def german_site(settings, tmp_path):
    (folder := tmp_path / "de" / "LC_MESSAGES").mkdir(parents=True)
    (folder / "django.mo").write_bytes(compiled(GERMAN))
    settings.LOCALE_PATHS, settings.LANGUAGE_CODE = [tmp_path], "de"


@pytest.mark.parametrize(
    ("reason", "told"),
    [
        ("Auftrag Nr. 17 belegt Drucker 2", "Auftrag Nr. … belegt Drucker 2"),
        ("Auftrag Nr. 5 belegt Drucker 2", "Auftrag Nr. 5 belegt Drucker 2"),
        ("Arm, das wegen 10.0.0.7:502 getrennt ist", "Arm, das wegen … getrennt ist"),
        (
            "waiting for the next round, after order 17",
            "waiting for the next round, after another order",
        ),
        ("Arm, which is offline: 10.0.0.7:502", "Arm, which is offline"),
        ("Short of stock: 17 more of knob.", "Short of stock: 17 more of knob."),
    ],
)
def test_it_holds_in_the_language_of_the_site(german_site, reason, told):
    assert for_buyer(reason, 5) == told


def test_the_reasons_of_the_order_itself_are_discreet(shop, api):
    order, why = shop.order("brick-house"), "held by order 777"
    Order.objects.filter(pk=order.pk).update(reason=why, risk_reason=why)
    url = f"/api/v1/orders/{order.pk}/"
    told, known = api("customer").get(url).json(), api("erp").get(url).json()
    assert told["reason"] == told["risk_reason"] == "held by another order"
    assert known["reason"] == known["risk_reason"] == why
    assert OrderFeed(order.pk).snapshot()["order"]["reason"] == "held by another order"
