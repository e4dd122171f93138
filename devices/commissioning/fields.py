"""Turns an adapter's settings schema into form fields, and the answers back into settings."""

import re
from dataclasses import dataclass
from typing import Any, Literal, get_args, get_origin

from django import forms
from django.utils.translation import gettext_lazy as _
from pydantic import SecretStr
from pydantic.fields import FieldInfo

from devices.adapters.remote.settings import Settings
from devices.models.component import Reachable
from planning.solvers.documents import InputError, validate

WIDE = {"class": "vLargeTextField", "spellcheck": "false"}


class SecretTextarea(forms.Textarea):
    def format_value(self, value: Any) -> None:
        return None


@dataclass(frozen=True)
class SettingsFields:
    prefix: str
    schema: type[Settings]

    def key(self, name: str) -> str:
        return f"{self.prefix}-{name}"

    @property
    def keys(self) -> list[str]:
        return [self.key(name) for name in self.schema.model_fields]

    def fieldsets(self, title: Any) -> list[Any]:
        """What most devices need, and the rest folded away."""
        schema, classes = self.schema, [f"adapter-{self.prefix}"]
        fields = schema.model_fields.items()
        first = [self.key(n) for n, info in fields if info.is_required() or n in schema.foremost]
        more = {
            "fields": [k for k in self.keys if k not in first],
            "classes": [*classes, "collapse"],
        }
        head = (title, {"fields": first, "classes": classes})
        return [head, (_("More settings"), more)] if more["fields"] else [head]

    def make(self) -> dict[str, forms.Field]:
        made = {self.key(name): _field(info) for name, info in self.schema.model_fields.items()}
        made[self.key("address")].widget.attrs["placeholder"] = self.schema.example
        return made

    def fill(self, form: forms.BaseForm, row: Reachable) -> None:
        form.initial.update({self.key(name): value for name, value in row.connection.items()})
        for name in row.unseal().keys() & self.schema.secret_names():
            stored = _("Stored. Enter it again if you change the address.")
            form.fields[self.key(name)].widget.attrs["placeholder"] = stored

    def read(self, form: forms.BaseForm, stored: Reachable | None) -> Settings | None:
        """None, with the error on its field, if the answers do not make valid settings."""
        if form.errors.keys() & self.keys:
            return None
        answers = {name: form.cleaned_data[self.key(name)] for name in self.schema.model_fields}
        values = {name: value for name, value in answers.items() if value not in ("", None)}
        if stored and stored.address == values.get("address", "").rstrip("/"):
            values = stored.unseal() | values
        try:
            return validate(self.schema, self.schema.complete(values))
        except InputError as error:
            name = re.split(r"[.\[]", error.place)[0]
            text = (
                _("This %(cause)s.") % {"cause": error.cause}
                if name == error.place
                else f"{error}."
            )
            form.add_error(self.key(name) if name in answers else None, text)
            return None


def _field(info: FieldInfo) -> forms.Field:
    """None is required as far as the form goes, since only one adapter's fields are in use."""
    kind, extra = info.annotation, info.json_schema_extra
    common: dict[str, Any] = {
        "required": False,
        "label": info.title and _(info.title),
        "help_text": _(info.description) if info.description else "",
        "initial": None if info.is_required() or kind is SecretStr else info.get_default(),
    }
    rows = WIDE | {"rows": extra["lines"]} if isinstance(extra, dict) and "lines" in extra else None
    if kind is SecretStr:
        password = forms.PasswordInput(WIDE | {"autocomplete": "new-password"})
        return forms.CharField(widget=SecretTextarea(rows) if rows else password, **common)
    if kind is str:
        return forms.CharField(
            widget=forms.Textarea(rows) if rows else forms.TextInput(WIDE), **common
        )
    if get_origin(kind) is Literal:
        return forms.ChoiceField(choices=[(value, value) for value in get_args(kind)], **common)
    plain: dict[Any, type[forms.Field]] = {
        bool: forms.BooleanField,
        int: forms.IntegerField,
        float: forms.FloatField,
    }
    if kind in plain:
        return plain[kind](**common)
    return forms.JSONField(widget=forms.Textarea(WIDE | {"rows": 2}), **common)
