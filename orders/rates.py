"""The one rate limiter. Counts are kept in Redis, so that all processes share them.

It counts in fixed windows. While Redis is down it lets everything through.
"""

import hashlib
import math
import time
from dataclasses import dataclass
from functools import cache

from django.conf import settings
from django.core.cache.backends.redis import RedisCache
from redis import RedisError

TIMEOUT_S = 0.5


@dataclass(frozen=True)
class Rate:
    """At most `limit` tries in each window, for each key, such as "user:17"."""

    limit: int
    window_s: int

    def hit(self, key: str) -> int:
        """Count a try. Gives 0 if it may go ahead, or else the seconds to wait."""
        counter, left_s = self._window(key)
        try:
            tries = 1 if _counts().add(counter, 1, left_s + 10) else _counts().incr(counter)
        except (RedisError, ValueError):  # ValueError: Redis has lost the count just now
            return 0
        return left_s if tries > self.limit else 0

    def _window(self, key: str) -> tuple[str, int]:
        number, spent_s = divmod(time.time(), self.window_s)
        digest = hashlib.sha256(key.encode(errors="replace")).hexdigest()[:32]
        return f"rate:{digest}:{self.window_s}:{number:.0f}", math.ceil(self.window_s - spent_s)


@cache
def _counts() -> RedisCache:
    # Under ASGI, `django.core.cache.cache` would open a new connection for every request.
    timeouts = {"socket_timeout": TIMEOUT_S, "socket_connect_timeout": TIMEOUT_S}
    return RedisCache(settings.REDIS_URL, {"OPTIONS": timeouts, "KEY_PREFIX": "lotone"})
