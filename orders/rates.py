"""The one rate limiter. Counts are kept in Redis, so that all processes share them.

It counts in fixed windows. While Redis is down it lets everything through.
"""

import hashlib
import math
import re
import time
from dataclasses import dataclass
from functools import cache
from typing import Self

from django.conf import settings
from django.core.cache.backends.redis import RedisCache
from django.core.exceptions import ImproperlyConfigured
from redis import RedisError

TIMEOUT_S = 0.5
_SECONDS = {"s": 1, "m": 60, "h": 3600}


@dataclass(frozen=True)
class Rate:
    """At most `limit` tries in each window, for each key, such as "sign-in:anna"."""

    limit: int
    window_s: int

    @classmethod
    def parse(cls, text: str) -> Self:
        if not (match := re.fullmatch(r"([1-9]\d*)/([1-9]\d*)?([smh])", text.strip())):
            raise ImproperlyConfigured(f"{text!r} is not a rate such as 600/10s, 10/5m or 100/h.")
        return cls(int(match[1]), int(match[2] or 1) * _SECONDS[match[3]])

    def hit(self, key: str) -> int:
        """Count a try. Gives 0 if it may go ahead, or else the seconds to wait."""
        counter, left_s = self._window(key)
        try:
            tries = 1 if _counts().add(counter, 1, left_s + 10) else _counts().incr(counter)
        except (RedisError, ValueError):  # ValueError: Redis has lost the count just now
            return 0
        return left_s if tries > self.limit else 0

    def wait(self, key: str) -> int:
        """What `hit` would give, without counting."""
        counter, left_s = self._window(key)
        try:
            return left_s if _counts().get(counter, 0) >= self.limit else 0
        except RedisError:
            return 0

    def forget(self, key: str) -> None:
        try:
            _counts().delete(self._window(key)[0])
        except RedisError:
            return

    def _window(self, key: str) -> tuple[str, int]:
        number, spent_s = divmod(time.time(), self.window_s)
        digest = hashlib.sha256(key.encode(errors="replace")).hexdigest()[:32]
        return f"rate:{digest}:{self.window_s}:{number:.0f}", math.ceil(self.window_s - spent_s)


@cache
def _counts() -> RedisCache:
    # Under ASGI, `django.core.cache.cache` would open a new connection for every request.
    timeouts = {"socket_timeout": TIMEOUT_S, "socket_connect_timeout": TIMEOUT_S}
    return RedisCache(settings.REDIS_URL, {"OPTIONS": timeouts, "KEY_PREFIX": "lotone"})
