"""Sends a feed to a socket: a snapshot, then every later event exactly once, in order."""

import asyncio
import json
import logging
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer
from channels.layers import get_channel_layer
from django.core.serializers.json import DjangoJSONEncoder
from redis import RedisError

from frontend.live.feeds import BATCH, Data, Feed
from frontend.live.handshake import Handshake

logger = logging.getLogger(__name__)

VERSION = 1
CATCH_UP_EVERY_S = 2
CHECK_ACCESS_EVERY_S = 10
REJOIN_AFTER_S = 10
ACCESS_ENDED, BROKE_DOWN = 4403, 4500


class FeedConsumer(AsyncWebsocketConsumer):
    # `_listen` joins the layer itself. The base class would fail the socket without a broker.
    channel_layer_alias = None

    def __init__(self, feed_for: Callable[..., Feed]) -> None:
        super().__init__()
        self._feed_for = feed_for
        self._news = asyncio.Event()
        self._tasks: list[asyncio.Task[None]] = []

    async def connect(self) -> None:
        self._feed = self._feed_for(**self.scope["url_route"]["kwargs"])
        self._handshake = Handshake(self.scope)
        if self._handshake.is_from_elsewhere() or not await self._is_admitted():
            await self.close()
            return
        await self.accept()
        self._tasks = [asyncio.create_task(self._listen()), asyncio.create_task(self._serve())]

    async def disconnect(self, code: int) -> None:
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)

    async def _listen(self) -> None:
        layer = get_channel_layer()
        while True:
            with suppress(RedisError, OSError):
                channel = await layer.new_channel()
                try:
                    await layer.group_add(self._feed.group, channel)
                    while True:
                        self._news.set()  # the first time, for what happened before it joined
                        await layer.receive(channel)
                finally:
                    with suppress(RedisError, OSError):
                        await layer.group_discard(self._feed.group, channel)
            await asyncio.sleep(REJOIN_AFTER_S)

    async def _serve(self) -> None:
        try:
            await self._send_feed()
            await self.close(ACCESS_ENDED)
        except OSError:
            pass  # the client has gone, and `disconnect` follows
        except Exception:
            logger.exception("The socket of %s broke down", self._feed.group)
            await self.close(BROKE_DOWN)

    async def _send_feed(self) -> None:
        snapshot = await database_sync_to_async(self._feed.snapshot)()
        await self._send({"type": "snapshot", "version": VERSION, **snapshot})
        while await self._is_admitted():
            check_at = time.monotonic() + CHECK_ACCESS_EVERY_S
            await self._catch_up()
            while time.monotonic() < check_at:
                with suppress(TimeoutError):
                    async with asyncio.timeout(CATCH_UP_EVERY_S):
                        await self._news.wait()
                await self._catch_up()

    async def _catch_up(self) -> None:
        self._news.clear()
        events = await database_sync_to_async(self._feed.events_after)(self._seq)
        for event in events:
            await self._send({"type": "event", **event})
        if len(events) == BATCH:
            self._news.set()

    async def _send(self, message: Data) -> None:
        await self.send(json.dumps(message, cls=DjangoJSONEncoder))
        self._seq: int = message["seq"]

    @database_sync_to_async
    def _is_admitted(self) -> bool:
        return self._feed.admits(self._handshake.visitor())


async def refuse(scope: Any, receive: Any, send: Any) -> None:
    await receive()
    await send({"type": "websocket.close"})
