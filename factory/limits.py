"""Refuses an oversized request before Django, which would first spool all of it to disk."""

from collections.abc import Awaitable, Callable
from typing import Any

from django.conf import settings

from orders.api.problems import CONTENT_TYPE, problem

Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]


class _TooLarge(Exception):
    pass


def limit_body(application: Any) -> Callable[[Message, Receive, Send], Awaitable[None]]:
    limit = settings.MAX_REQUEST_BYTES

    async def limited(scope: Message, receive: Receive, send: Send) -> None:
        size = 0

        async def counting() -> Message:
            nonlocal size
            message = await receive()
            size += len(message.get("body", b""))
            if size > limit:
                raise _TooLarge
            return message

        try:
            await application(scope, counting, send)
        except _TooLarge:
            body = problem(413, f"The request is larger than {limit // 10**6} MB.").content
            headers = [(b"content-type", CONTENT_TYPE.encode())]
            await send({"type": "http.response.start", "status": 413, "headers": headers})
            await send({"type": "http.response.body", "body": body})

    return limited
