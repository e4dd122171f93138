"""Shows times in the reader's zone, which a script leaves in a cookie. A cell's pages use its own."""

from collections.abc import Callable
from contextlib import suppress
from zoneinfo import ZoneInfo

from django.http import HttpRequest, HttpResponse
from django.utils import timezone

COOKIE = "zone"


def readers_zone(respond: Callable[[HttpRequest], HttpResponse]) -> Callable[..., HttpResponse]:
    def in_zone(request: HttpRequest) -> HttpResponse:
        with timezone.override(_named(request.COOKIES.get(COOKIE, ""))):
            return respond(request)

    return in_zone


def _named(key: str) -> ZoneInfo | None:
    with suppress(KeyError, ValueError, OSError):
        return ZoneInfo(key) if 0 < len(key) < 64 else None
    return None
