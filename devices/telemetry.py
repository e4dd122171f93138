"""Takes position, battery and progress to the dashboards, through the channel layer alone.

Only the latest value counts, so samples are merged, and a lost message is made up for by the next.
"""

import asyncio
import math
import time
from contextlib import suppress
from typing import Any

from channels.layers import get_channel_layer

from devices.adapters.remote import loop

EVERY_S = 0.05  # at most one message for the whole cell
REPEAT_S = 2  # everything again, for pages that have opened since


def cell_group(slug: str) -> str:
    """The channel-layer group that a cell's sockets follow."""
    return f"cell.{slug}"


class Telemetry:
    def __init__(self, slug: str) -> None:
        self._group = cell_group(slug)
        self._latest: dict[str, dict[str, Any]] = {}
        self._changed: set[str] = set()
        self._sender: asyncio.Task[None] | None = None
        self._is_closed = False

    def note(self, device: str, port: str, value: Any) -> None:
        """On the background loop."""
        if port not in _READERS or self._is_closed:
            return
        readings, reading = self._latest.setdefault(device, {}), _READERS[port](value)
        if readings.get(port) != reading:
            readings[port] = reading
            self._changed.add(device)
            self._sender = self._sender or asyncio.create_task(self._send())

    def forget(self, device: str) -> None:
        loop.background().call_soon_threadsafe(self._latest.pop, device, None)

    def close(self) -> None:
        self._is_closed = True

    async def _send(self) -> None:
        repeat_at = 0.0
        while not self._is_closed:
            due, self._changed = self._changed, set()
            if time.monotonic() >= repeat_at:
                due, repeat_at = set(self._latest), time.monotonic() + REPEAT_S
            if devices := {name: self._latest[name] for name in due & self._latest.keys()}:
                message = {"type": "pass_on", "message": {"type": "telemetry", "devices": devices}}
                with suppress(Exception):  # the health check tells of a broker that is down
                    await get_channel_layer().group_send(self._group, message)
            await asyncio.sleep(EVERY_S)


def _number(value: Any) -> float | None:
    is_number = type(value) in (int, float) and abs(value) < 1e12 and not math.isnan(value)
    return float(value) if is_number else None


def _position(value: Any) -> dict[str, float | None] | None:
    pose = (
        {key: _number(value.get(key)) for key in ("x", "y", "theta")} if type(value) is dict else {}
    )
    return None if pose.get("x") is None or pose.get("y") is None else pose


_READERS = {"position": _position, "battery": _number, "progress": _number}
