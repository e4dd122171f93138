"""Every error as application/problem+json (RFC 9457), naming the field at fault."""

from collections.abc import Iterable, Iterator
from http import HTTPStatus
from typing import Any

from django.core.exceptions import RequestDataTooBig
from django.http import JsonResponse
from django.utils.translation import gettext as _
from rest_framework import views
from rest_framework.exceptions import ValidationError
from rest_framework.settings import api_settings

from orders.errors import Conflict, Refusal, Unprocessable

CONTENT_TYPE = "application/problem+json"
_STATUS: dict[type[Refusal], int] = {Conflict: 409, Unprocessable: 422}


def problem(status: int, detail: str = "", faults: Iterable[tuple[str, str]] = ()) -> JsonResponse:
    errors = [{"field": field, "message": message} for field, message in faults]
    named = (f"{e['field']}: {e['message']}".removeprefix(": ") for e in errors)
    body = {
        "title": HTTPStatus(status).phrase,
        "status": status,
        "detail": detail or " ".join(named),
        "errors": errors,
    }
    return JsonResponse(body, status=status, content_type=CONTENT_TYPE)


def handle_exception(error: Exception, context: Any) -> JsonResponse | None:
    if isinstance(error, Refusal):
        return problem(_STATUS.get(type(error), 400), faults=[(error.field, str(error))])
    if isinstance(error, ValidationError):
        return problem(400, faults=_faults(error.detail, ""))
    if isinstance(error, RequestDataTooBig):
        return problem(413, _("The request is too large."))
    if not (standard := views.exception_handler(error, context)):
        return None
    response = problem(standard.status_code, str(standard.data["detail"]))
    for header in ("WWW-Authenticate", "Retry-After"):
        if header in standard:
            response[header] = standard[header]
    return response


def _faults(detail: Any, field: str) -> Iterator[tuple[str, str]]:
    if isinstance(detail, str):
        yield field, str(detail)
        return
    for key, inner in detail.items() if isinstance(detail, dict) else enumerate(detail):
        if key == api_settings.NON_FIELD_ERRORS_KEY or isinstance(inner, str):
            yield from _faults(inner, field)
        elif isinstance(key, int):
            yield from _faults(inner, f"{field}[{key}]")
        else:
            yield from _faults(inner, f"{field}.{key}".removeprefix("."))


def describe_problems(result: dict[str, Any], **kwargs: Any) -> dict[str, Any]:
    """A drf-spectacular hook: any operation can answer with a problem."""
    text = {"type": "string"}
    fault: dict[str, Any] = {"type": "object", "properties": {"field": text, "message": text}}
    fault["required"] = ["field", "message"]
    properties = {
        "title": text,
        "status": {"type": "integer"},
        "detail": text,
        "errors": {"type": "array", "items": fault},
    }
    schema = {"type": "object", "properties": properties, "required": list(properties)}
    result["components"]["schemas"]["Problem"] = schema
    content = {CONTENT_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    wait = {"Retry-After": {"required": True, "schema": {"type": "integer"}}}
    problems = {
        "4XX": {"description": "Refused", "content": content},
        "429": {"description": "Over the rate limit", "content": content, "headers": wait},
        "503": {"description": "The database is down", "content": content, "headers": wait},
    }
    for path in result["paths"].values():
        for operation in path.values():
            operation["responses"] |= problems
    return result
