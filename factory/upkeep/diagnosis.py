"""Looks for what usually breaks a set-up, and says what to do about it."""

import os
import shutil
import ssl
from collections.abc import Callable, Collection, Iterator
from contextlib import closing
from functools import partial
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from typing import NamedTuple
from urllib.parse import urlsplit

from django.conf import settings
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor
from websockets.exceptions import WebSocketException
from websockets.sync.client import connect
from websockets.typing import Origin

from devices.models import Component
from factory import health, places
from orders.models import Product
from planning.models import Cell

TIMEOUT_S = 5
LEAST_FREE_MB = 500
ADVICE = {
    "broker": "does not answer. Check REDIS_URL or, without one, run `lotone up`.",
    "worker": "does not answer, so no order is planned. Run `lotone worker` with this REDIS_URL.",
    "executor": "is not running, so no device is commanded. Run `lotone executor`.",
}


class Check(NamedTuple):
    fault: Callable[[], str]
    needs: tuple[str, ...] = ()


class Finding(NamedTuple):
    subject: str
    fault: str  # "" if there is none


def examine(subjects: Collection[str] = ()) -> Iterator[Finding]:
    """What depends on a broken part is left out, so that each fault is one to mend."""
    sound: set[str] = set()
    for subject, check in CHECKS.items():
        wanted = subject in subjects if subjects else sound.issuperset(check.needs)
        if wanted:
            yield (finding := Finding(subject, check.fault()))
            sound |= set() if finding.fault else {subject}


def _silent(part: str) -> str:
    return "" if health.answers(part) else f"The {part} {ADVICE[part]}"


def _data_folder() -> str:
    folder = places.data_folder()
    if not os.access(folder, os.W_OK):
        return f"{folder} cannot be written to. Check its owner, or LOTONE_DATA."
    free_mb = shutil.disk_usage(folder).free // 10**6
    return f"The disk of {folder} has only {free_mb} MB left." if free_mb < LEAST_FREE_MB else ""


def _database() -> str:
    try:
        migrator = MigrationExecutor(connection)
    except DatabaseError as error:
        cause = str(error).strip().splitlines()[0]
        return f"It cannot be opened ({cause}). Check DATABASE_URL."
    loader = migrator.loader
    if not loader.applied_migrations:
        return "It is empty. Check LOTONE_DATA and DATABASE_URL, or run `lotone prepare`."
    if loader.applied_migrations.keys() - loader.disk_migrations.keys():
        return "A newer Lotone has used it. Upgrade, or restore a backup."
    if migrator.migration_plan(loader.graph.leaf_nodes()):
        return "It is that of an older Lotone. Run `lotone prepare`."
    return ""


def _web_server() -> str:
    url = urlsplit(settings.PUBLIC_URL)
    kind = HTTPSConnection if url.scheme == "https" else HTTPConnection
    try:
        with closing(kind(url.netloc, timeout=TIMEOUT_S)) as server:
            server.request("GET", "/sign-in/")
            status = server.getresponse().status
    except ssl.SSLError as error:
        return f"{settings.PUBLIC_URL} has a fault in its HTTPS ({error.reason})."
    except (OSError, HTTPException):
        return f"Nothing answers at {settings.PUBLIC_URL}. Run `lotone web`, or set LOTONE_URL."
    return {
        200: "",
        301: "It is redirected for ever. List the proxy in LOTONE_PROXIES, and have it send "
        "X-Forwarded-Proto.",
        400: "It refuses its own address. Give it this LOTONE_URL, and have a proxy pass Host on.",
    }.get(status, f"{settings.PUBLIC_URL} answers {status}. Look at the proxy's log and its own.")


def _sockets() -> str:
    url = f"ws{settings.PUBLIC_URL.removeprefix('http')}/ws/health/"
    try:
        with connect(url, origin=Origin(settings.PUBLIC_URL), open_timeout=TIMEOUT_S, proxy=None):
            return ""
    except (OSError, WebSocketException) as error:
        return f"Pages will not be live ({error}). A proxy must pass on Upgrade and Connection."


def _products() -> str:
    published = Cell.objects.exclude(current=None).values("slug")
    homeless = Product.objects.filter(on_sale=True).exclude(cell__in=published)
    return " ".join(f"{p} is on sale, but no cell named {p.cell} is published." for p in homeless)


def _devices() -> str:
    silent = Component.objects.exclude(fault="").select_related("device__cell")
    return " ".join(f"{c.device} in {c.device.cell} is offline: {c.fault}." for c in silent)


CHECKS = {
    "folder": Check(_data_folder),
    "database": Check(_database),
    "broker": Check(partial(_silent, "broker")),
    "worker": Check(partial(_silent, "worker"), ("broker",)),
    "executor": Check(partial(_silent, "executor"), ("database",)),
    "web": Check(_web_server),
    "sockets": Check(_sockets, ("web",)),
    "products": Check(_products, ("database",)),
    "devices": Check(_devices, ("database",)),
}
