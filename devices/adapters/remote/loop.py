"""The one event loop on which all of a process's device connections live."""

import asyncio
import threading
from collections.abc import Coroutine
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

# A name look-up or an MQTT connect holds a thread while it waits. They are made on demand, and
# there must be enough that dead devices do not keep live ones queueing.
MAX_THREADS = 512

T = TypeVar("T")
_starting = threading.Lock()


def background() -> asyncio.AbstractEventLoop:
    with _starting:
        return _start()


def spawn(work: Coroutine[Any, Any, T]) -> Future[T]:
    return asyncio.run_coroutine_threadsafe(work, background())


@cache
def _start() -> asyncio.AbstractEventLoop:
    loop = asyncio.new_event_loop()
    loop.set_default_executor(ThreadPoolExecutor(MAX_THREADS, "device"))
    threading.Thread(target=loop.run_forever, name="devices", daemon=True).start()
    return loop
