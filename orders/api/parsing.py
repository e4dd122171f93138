"""Reads request bodies, within limits."""

from collections.abc import Mapping
from typing import IO, Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.exceptions import ParseError
from rest_framework.parsers import BaseParser
from rest_framework.request import Request

from planning.solvers import documents

MAX_DEPTH = 10


class JsonParser(BaseParser):
    """Takes JSON in any encoding that a file may have, since many integrations post files."""

    media_type = "application/json"

    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        data = stream.read(settings.DATA_UPLOAD_MAX_MEMORY_SIZE + 1)
        if len(data) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
            raise RequestDataTooBig
        try:
            body = documents.parse_json(documents.decode(data, _("The body")), _("The body"))
        except documents.InputError as error:
            raise ParseError(str(error)) from None
        _check_depth(body, MAX_DEPTH)
        return body


def _check_depth(value: Any, left: int) -> None:
    if isinstance(value, dict | list):
        if not left:
            raise ParseError(_("The body is nested more than %(most)d deep.") % {"most": MAX_DEPTH})
        for inner in value.values() if isinstance(value, dict) else value:
            _check_depth(inner, left - 1)


class StrictSerializer(serializers.Serializer):
    """Refuses unknown fields: a misspelt `options` must not quietly order the defaults."""

    @classmethod
    def read(cls, request: Request) -> dict[str, Any]:
        body = cls(data=request.data)
        body.is_valid(raise_exception=True)
        return dict(body.validated_data)

    def to_internal_value(self, data: Any) -> Any:
        for name, value in data.items() if isinstance(data, Mapping) else ():
            if name not in self.fields:
                text = _("Unknown field. Known: %s.") % ", ".join(self.fields)
                raise serializers.ValidationError({name: [text]})
            if isinstance(self.fields[name], serializers.CharField) and not isinstance(value, str):
                raise serializers.ValidationError({name: [_("This should be text.")]})
        return super().to_internal_value(data)
