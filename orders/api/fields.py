"""Fields that several routes share."""

from contextlib import suppress
from datetime import UTC, date, datetime
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from orders import dates

ID = "[0-9]{1,18}"


class MoneyField(serializers.DecimalField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_digits=20, decimal_places=2, **kwargs)


@extend_schema_field({"anyOf": [{"type": kind} for kind in ("string", "boolean", "integer")]})
class ChoiceValueField(serializers.JSONField):
    """An option's value."""


@extend_schema_field({"anyOf": [{"type": "string", "maxLength": 140}, {"type": "integer"}]})
class ExternalIdField(serializers.Field):
    """Some ERPs number their orders."""

    def to_internal_value(self, data: Any) -> str:
        return str(serializers.CharField(max_length=140, allow_blank=True).run_validation(data))


@extend_schema_field({"type": "string", "anyOf": [{"format": "date-time"}, {"format": "date"}]})
class DueField(serializers.DateTimeField):
    def __init__(self, **kwargs: Any) -> None:
        text = "A day alone means its end, in the site's time zone."
        super().__init__(required=False, allow_null=True, help_text=text, **kwargs)

    def to_internal_value(self, value: Any) -> datetime:
        try:
            due_at = self._read(value)
            due_at.astimezone(UTC)  # as the database will
        except OverflowError:  # the end of 9999-12-31, west of Greenwich
            raise serializers.ValidationError(self.error_messages["overflow"]) from None
        return due_at

    def _read(self, value: Any) -> datetime:
        with suppress(ValueError, TypeError):
            return dates.end_of(date.fromisoformat(value))
        return super().to_internal_value(value)
