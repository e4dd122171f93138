"""Sends a feed to a socket: a snapshot, then every later event exactly once, in order."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from typing import Any

from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer
from django.db import Error as DatabaseError

from frontend.live import relay
from frontend.live.feeds import Feed
from frontend.live.handshake import Handshake
from frontend.live.relay import Letter

logger = logging.getLogger(__name__)

VERSION = 1
CHECK_ACCESS_EVERY_S = 10
ACCESS_ENDED, BROKE_DOWN = 4403, 4500


class FeedConsumer(AsyncWebsocketConsumer):
    # The relay joins the layer. The base class would fail the socket without a broker.
    channel_layer_alias = None

    def __init__(self, feed_for: Callable[..., Feed]) -> None:
        super().__init__()
        self._feed_for = feed_for
        self._tasks: list[asyncio.Task[None]] = []

    async def connect(self) -> None:
        self._feed = self._feed_for(**self.scope["url_route"]["kwargs"])
        self._handshake = Handshake(self.scope)
        if self._handshake.is_from_elsewhere() or not await self._is_admitted():
            await self.close()
            return
        await self.accept()
        duties = (self._send_feed, self._check_access)
        self._tasks = [asyncio.create_task(self._guarded(duty)) for duty in duties]

    async def disconnect(self, code: int) -> None:
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)

    async def _guarded(self, duty: Callable[[], Awaitable[None]]) -> None:
        try:
            await duty()
        except OSError:
            pass  # the client has gone, and `disconnect` follows
        except DatabaseError:
            await self._end(BROKE_DOWN)  # the relay logs it, once for all sockets
        except Exception:
            logger.exception("The socket of %s broke down", self._feed.group)
            await self._end(BROKE_DOWN)

    async def _end(self, code: int) -> None:
        for task in set(self._tasks) - {asyncio.current_task()}:
            task.cancel()
        await self.close(code)

    async def _check_access(self) -> None:
        await asyncio.sleep(CHECK_ACCESS_EVERY_S)
        while await self._is_admitted():
            await asyncio.sleep(CHECK_ACCESS_EVERY_S)
        await self._end(ACCESS_ENDED)

    async def _send_feed(self) -> None:
        snapshot = await database_sync_to_async(self._feed.snapshot)()
        self._seq: int = snapshot["seq"]
        await self._send(Letter.of({"type": "snapshot", "version": VERSION, **snapshot}))
        with relay.subscription(self._feed, self._seq) as inbox:
            await self._catch_up()
            while True:
                letter = await inbox.get()
                if letter.seq in (None, self._seq + 1):
                    await self._send(letter)
                elif (letter.seq or 0) > self._seq:
                    await self._catch_up()

    async def _catch_up(self) -> None:
        while letters := await relay.read_after(self._feed, self._seq):
            for letter in letters:
                await self._send(letter)

    async def _send(self, letter: Letter) -> None:
        await self.send(letter.text)
        self._seq = letter.seq or self._seq

    @database_sync_to_async
    def _is_admitted(self) -> bool:
        return self._feed.admits(self._handshake.visitor())


async def answer(scope: Any, receive: Any, send: Any) -> None:
    """The health check: it shows that a socket gets through, and says nothing."""
    await receive()
    if not Handshake(scope).is_from_elsewhere():
        await send({"type": "websocket.accept"})
    await send({"type": "websocket.close"})


async def refuse(scope: Any, receive: Any, send: Any) -> None:
    await receive()
    await send({"type": "websocket.close"})
