"""`Idempotency-Key`: a request that is sent again gets its first answer, and does nothing more."""

import hashlib
import json
import re
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.files import File
from django.db import transaction
from django.utils.translation import gettext as _
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from orders.api.access import caller
from orders.errors import Refusal, Unprocessable
from orders.models import StoredAnswer

HEADER, REPLAYED = "Idempotency-Key", "Idempotency-Replayed"
KEY = "[ -~]{0,255}"

Action = Callable[..., Response]


def idempotent(action: Action) -> Action:
    @wraps(action)
    def keyed(view: Any, request: Request, **kwargs: Any) -> Response:
        return once(request, lambda: action(view, request, **kwargs))

    return keyed


def once(request: Request, act: Callable[[], Response]) -> Response:
    """The answer commits with the change, so no crash can keep the one without the other.

    A simultaneous repeat waits at the key's unique index. A refusal stores nothing.
    """
    if not (key := _key(request)):
        return act()
    digest = _digest(request)
    with transaction.atomic():
        answer, is_new = StoredAnswer.objects.get_or_create(
            user=caller(request), key=key, defaults={"request_digest": digest}
        )
        if is_new:
            response = act()
            answer.status = response.status_code
            answer.body = JSONRenderer().render(response.data).decode()
            answer.save(update_fields=["status", "body"])
            return response
    if answer.request_digest != digest:
        raise Unprocessable(_("This key was used for another request."), HEADER)
    return Response(json.loads(answer.body), answer.status, headers={REPLAYED: "true"})


def _key(request: Request) -> str:
    """The draft standard puts it in quotes, and most clients do not."""
    key = request.headers.get(HEADER, "").strip()
    if not re.fullmatch(KEY, key):
        raise Refusal(_("A key has at most 255 printable ASCII characters."), HEADER)
    return key.removeprefix('"').removesuffix('"')


def _digest(request: Request) -> str:
    asked = [request.method, request.path, request.data]
    return hashlib.sha256(json.dumps(asked, sort_keys=True, default=_contents).encode()).hexdigest()


def _contents(file: File) -> str:
    file.seek(0)
    digest = hashlib.sha256(file.read()).hexdigest()
    file.seek(0)
    return digest
