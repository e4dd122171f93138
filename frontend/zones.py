"""A cell's pages show its own time. Others show the reader's, whose zone comes in a cookie."""

from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from zoneinfo import ZoneInfo

from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from devices.models import CellCalendar

COOKIE = "zone"


def readers_zone(respond: Callable[[HttpRequest], HttpResponse]) -> Callable[..., HttpResponse]:
    def in_zone(request: HttpRequest) -> HttpResponse:
        with timezone.override(_named(request.COOKIES.get(COOKIE, ""))):
            return respond(request)

    return in_zone


def of_cell(slug: str) -> AbstractContextManager:
    key = CellCalendar.objects.filter(cell__slug=slug).values_list("time_zone", flat=True).first()
    return timezone.override(_named(key or ""))


def _named(key: str) -> ZoneInfo | None:
    with suppress(KeyError, ValueError, OSError):
        return ZoneInfo(key) if 0 < len(key) < 64 else None
    return None
