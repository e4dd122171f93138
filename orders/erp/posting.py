"""Makes one signed POST, as Standard Webhooks 1.0.0 describes it."""

import base64
import hmac
import http.client
import socket
import ssl
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from threading import Timer
from typing import NamedTuple

from orders.erp import addresses
from orders.errors import Refusal
from orders.models.webhook import SECRET_PREFIX

CONNECT_TIMEOUT_S, ANSWER_TIMEOUT_S = 5, 15
MAX_ADDRESSES = 3


class Reply(NamedTuple):
    status_code: int | None = None
    retry_after: str = ""
    error: str = ""


def signed_headers(message_id: str, body: bytes, secrets: Sequence[str]) -> dict[str, str]:
    timestamp = str(int(time.time()))
    signed = f"{message_id}.{timestamp}.".encode() + body
    keys = (base64.b64decode(secret.removeprefix(SECRET_PREFIX)) for secret in secrets)
    digests = (base64.b64encode(hmac.digest(key, signed, "sha256")).decode() for key in keys)
    return {
        "webhook-id": message_id,
        "webhook-timestamp": timestamp,
        "webhook-signature": " ".join(f"v1,{digest}" for digest in digests),
    }


def post(url: str, private_network: str, body: bytes, headers: dict[str, str]) -> Reply:
    """It follows no redirect, uses no proxy and reads no answer beyond the headers."""
    try:
        target = addresses.parse(url)
        permitted = addresses.permitted(target.host, private_network, addresses.resolve)
        with _connect(permitted[:MAX_ADDRESSES], target.port) as line, _cut_off(line):
            return _exchange(line, target, body, headers)
    except (Refusal, OSError, http.client.HTTPException) as error:
        return Reply(error=str(error) if isinstance(error, Refusal) else repr(error))


def _connect(candidates: Sequence[str], port: int) -> socket.socket:
    for address in candidates[:-1]:
        with suppress(OSError):
            return socket.create_connection((address, port), CONNECT_TIMEOUT_S)
    return socket.create_connection((candidates[-1], port), CONNECT_TIMEOUT_S)


@contextmanager
def _cut_off(line: socket.socket) -> Iterator[None]:
    """A socket's own timeout starts again with each byte, so it would not stop a trickle."""

    def cut() -> None:
        with suppress(OSError):
            handle.shutdown(socket.SHUT_RDWR)

    line.settimeout(None)
    with line.dup() as handle:  # TLS takes the original away
        timer = Timer(ANSWER_TIMEOUT_S, cut)
        timer.daemon, began = True, time.monotonic()
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            if time.monotonic() - began >= ANSWER_TIMEOUT_S:
                raise TimeoutError(f"no answer within {ANSWER_TIMEOUT_S} s")


def _exchange(
    line: socket.socket, target: addresses.Target, body: bytes, headers: dict[str, str]
) -> Reply:
    client = http.client.HTTPConnection(target.host, target.port)
    client.auto_open = False  # it must never look the name up for itself
    client.sock = (
        _tls().wrap_socket(line, server_hostname=target.host) if target.is_secure else line
    )
    ours = {"Host": target.authority, "Content-Type": "application/json", "User-Agent": "Lotone"}
    try:
        client.request("POST", target.path, body, ours | headers)
        with client.getresponse() as response:
            return Reply(response.status, response.getheader("Retry-After", ""))
    finally:
        client.close()


@cache
def _tls() -> ssl.SSLContext:
    return ssl.create_default_context()
