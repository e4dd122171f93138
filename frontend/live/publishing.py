"""Tells the sockets that their feed has moved on.

A message carries no event: it only makes a socket read the event table now, not at its next timed
look. So messages may be merged, reordered or lost, and nobody who records an event waits for one.
"""

import asyncio
import logging
import os
import threading
import time
from typing import TYPE_CHECKING, Any

from channels.layers import get_channel_layer

from devices.telemetry import cell_group

if TYPE_CHECKING:
    from orders.models import Event

logger = logging.getLogger(__name__)

PAUSE_S = 0.02  # a burst of events becomes one message
RETRY_S = 1


class OncePerMinute(logging.Filter):
    def __init__(self) -> None:
        super().__init__()
        self._quiet_until = 0.0

    def filter(self, record: logging.LogRecord) -> bool:
        if due := time.monotonic() >= self._quiet_until:
            self._quiet_until = time.monotonic() + 60
        return due


logger.addFilter(OncePerMinute())
# While the broker is down, the layer's listener logs a traceback every second.
logging.getLogger("channels_redis.pubsub").addFilter(OncePerMinute())


def order_group(order_id: int) -> str:
    return f"order.{order_id}"


class Publisher:
    """One thread, with one event loop and one connection, started by the first announcement."""

    _thread: threading.Thread | None

    def __init__(self) -> None:
        self._reset()
        # A forked Celery child inherits neither the thread nor a usable lock.
        os.register_at_fork(after_in_child=self._reset)

    def announce(self, group: str) -> None:
        with self._news:
            self._groups.add(group)
            self._news.notify()
            if not self._thread:
                self._thread = threading.Thread(target=self._run, name="publisher", daemon=True)
                self._thread.start()

    def _reset(self) -> None:
        self._news = threading.Condition()
        self._groups: set[str] = set()
        self._thread = None

    def _run(self) -> None:
        loop = asyncio.new_event_loop()
        while True:
            try:
                for group in self._take():
                    loop.run_until_complete(get_channel_layer().group_send(group, {"type": "news"}))
            except Exception as error:  # whatever it is, the thread must outlive it
                logger.warning("Live pages will lag, as the broker does not answer: %s", error)
                time.sleep(RETRY_S)
            time.sleep(PAUSE_S)

    def _take(self) -> set[str]:
        with self._news:
            self._news.wait_for(lambda: self._groups)
            groups, self._groups = self._groups, set()
        return groups


_publisher = Publisher()


def on_event_recorded(event: "Event", **kwargs: Any) -> None:
    _publisher.announce(cell_group(event.cell))
    if event.order_id and event.order_seq:
        _publisher.announce(order_group(event.order_id))
