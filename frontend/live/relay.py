"""Reads each feed once in a web process, however many sockets follow it."""

import asyncio
import json
import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from channels.db import database_sync_to_async
from channels.layers import get_channel_layer
from django.core.serializers.json import DjangoJSONEncoder
from django.db import Error as DatabaseError
from redis import RedisError

from frontend.live.feeds import BATCH, Data, Feed

logger = logging.getLogger(__name__)

CATCH_UP_EVERY_S = 2
REJOIN_AFTER_S = 10


class Letter(NamedTuple):
    seq: int | None  # None for a message that is not part of the history
    text: str

    @classmethod
    def of(cls, message: Data, seq: int | None = None) -> "Letter":
        return cls(seq, json.dumps(message, cls=DjangoJSONEncoder))


Inbox = asyncio.Queue[Letter]


async def read_after(feed: Feed, seq: int) -> list[Letter]:
    # In a thread of its own, so that events do not queue behind other sockets' snapshots.
    events = await database_sync_to_async(feed.events_after, thread_sensitive=False)(seq)
    return [Letter.of({"type": "event", **event}, event["seq"]) for event in events]


class Relay:
    def __init__(self, feed: Feed, seq: int) -> None:
        self.inboxes: set[Inbox] = set()
        self._feed, self._seq = feed, seq
        self._news = asyncio.Event()
        self._tasks = [asyncio.create_task(self._listen()), asyncio.create_task(self._follow())]

    def stop(self) -> None:
        for task in self._tasks:
            task.cancel()

    async def _listen(self) -> None:
        layer, task = get_channel_layer(), asyncio.current_task()
        assert task
        # With the broker down, the layer can answer a cancellation with a connection error.
        while not task.cancelling():
            with suppress(RedisError, OSError):
                channel = await layer.new_channel()
                try:
                    await layer.group_add(self._feed.group, channel)
                    self._news.set()  # for what happened before it joined
                    while True:
                        self._hear(await layer.receive(channel))
                finally:
                    with suppress(RedisError, OSError):
                        await layer.group_discard(self._feed.group, channel)
            await asyncio.sleep(REJOIN_AFTER_S)

    def _hear(self, message: Data) -> None:
        if message["type"] == "pass_on":
            self._deliver(Letter.of(message["message"]))
        else:
            self._news.set()

    async def _follow(self) -> None:
        while True:
            with suppress(TimeoutError):
                async with asyncio.timeout(CATCH_UP_EVERY_S):
                    await self._news.wait()
            self._news.clear()
            try:
                await self._catch_up()
            except DatabaseError as error:
                logger.warning("%s waits for the database: %s", self._feed.group, error)
            except Exception:  # its sockets depend on it, so it must go on
                logger.exception("The feed %s cannot be read", self._feed.group)

    async def _catch_up(self) -> None:
        letters = await read_after(self._feed, self._seq)
        for letter in letters:
            self._deliver(letter)
            self._seq = letter.seq or self._seq
        if len(letters) == BATCH:
            self._news.set()

    def _deliver(self, letter: Letter) -> None:
        for inbox in self.inboxes:
            if inbox.full():
                inbox.get_nowait()  # a slow socket sees the gap, and fills it for itself
            inbox.put_nowait(letter)


_relays: dict[tuple[asyncio.AbstractEventLoop, Feed], Relay] = {}


@contextmanager
def subscription(feed: Feed, seq: int) -> Iterator[Inbox]:
    """An inbox for every event that is recorded from now on, and perhaps some earlier ones."""
    key, inbox = (asyncio.get_running_loop(), feed), Inbox(BATCH)
    relay = _relays[key] = _relays.get(key) or Relay(feed, seq)
    relay.inboxes.add(inbox)
    try:
        yield inbox
    finally:
        relay.inboxes.remove(inbox)
        if not relay.inboxes:
            _relays.pop(key).stop()
