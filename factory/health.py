"""GET /healthz."""

from collections.abc import Callable

import redis
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from kombu.exceptions import OperationalError

from devices.models import Executor
from factory.celery import app
from orders.api.problems import problem

TIMEOUT_S = 1


@login_not_required
@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    up = parts()
    if down := [name for name, is_up in up.items() if not is_up]:
        response = problem(503, f"Down: {', '.join(down)}.", [(name, "is down") for name in down])
        response._has_been_logged = True  # type: ignore[attr-defined]  # monitors poll this
        return response
    return JsonResponse(dict.fromkeys(up, "ok"))


def parts() -> dict[str, bool]:
    up = {part: answers(part) for part in ("database", "broker")}
    up["worker"] = up["broker"] and answers("worker")
    up["executor"] = up["database"] and answers("executor")
    return up


def answers(part: str) -> bool:
    probes: dict[str, Callable[[], object]] = {
        "database": _database,
        "broker": _broker,
        "worker": _worker,
        "executor": Executor.objects.alive().exists,
    }
    try:
        return bool(probes[part]())
    except (DatabaseError, OperationalError, redis.RedisError, OSError):
        return False


def _database() -> bool:
    Executor.objects.exists()
    return True


def _broker() -> object:
    timeouts = {"socket_timeout": TIMEOUT_S, "socket_connect_timeout": TIMEOUT_S}
    with redis.Redis.from_url(settings.REDIS_URL, retry=None, **timeouts) as client:
        return client.ping()


def _worker() -> object:
    with app.connection_for_write() as connection:
        return app.control.ping(timeout=TIMEOUT_S, limit=1, connection=connection)
