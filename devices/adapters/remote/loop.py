"""The one event loop on which all of a process's device connections live."""

import asyncio
import sys
import threading
from collections.abc import Coroutine
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

# A name look-up or an MQTT connect holds a thread while it waits. They are made on demand, and
# there must be enough that dead devices do not keep live ones queueing.
MAX_THREADS = 512
# The loop gives up the GIL at each read from a socket. While the executor computes, it would wait
# 5 ms to get it back each time, and fall behind at a few hundred messages a second.
SWITCH_INTERVAL_S = 0.0002

T = TypeVar("T")
_starting = threading.Lock()


def background() -> asyncio.AbstractEventLoop:
    with _starting:
        return _start()


def spawn(work: Coroutine[Any, Any, T]) -> Future[T]:
    return asyncio.run_coroutine_threadsafe(work, background())


@cache
def _start() -> asyncio.AbstractEventLoop:
    sys.setswitchinterval(SWITCH_INTERVAL_S)
    loop = asyncio.new_event_loop()
    loop.set_default_executor(ThreadPoolExecutor(MAX_THREADS, "device"))
    threading.Thread(target=loop.run_forever, name="devices", daemon=True).start()
    return loop
