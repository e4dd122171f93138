from threading import Event

import pytest

from tests.orders.test_webhooks import Receiver
from tests.stack import eventually

pytestmark = pytest.mark.stack

SECRET = "whsec_" + "A" * 32
ADD = """
from orders import feed
from orders.models import Webhook
alike = dict(secret={secret!r}, private_network="127.0.0.1", cursor=feed.now())
for url in {urls!r}:
    Webhook.objects.create(url=url, **alike)
"""
REMOVE = "from orders.models import Webhook; Webhook.objects.all().delete()"


def test_a_receiver_that_hangs_holds_up_neither_orders_nor_another_receiver(stack):
    released = Event()
    with Receiver() as hanging, Receiver() as prompt, stack.api("erp") as erp:
        hanging.answers = [lambda handler: (released.wait(120), (204, {}))[1]] * 100
        stack.run("shell", "-c", ADD.format(urls=[hanging.url, prompt.url], secret=SECRET))
        try:
            erp.order("parts-kit")
            eventually(lambda: hanging.heard)
            order = erp.order("parts-kit")

            def told():
                return {(m["type"], m["data"]["order"]) for m in prompt.verified(SECRET)}

            eventually(lambda: ("order.completed", order) in told())
        finally:
            released.set()
            stack.run("shell", "-c", REMOVE)
