"""The document that is being read or written: its values, their places, and its files."""

import itertools
import json
import math
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db import DataError, IntegrityError, models
from django.utils.translation import gettext as _

from orders.errors import Refusal
from planning.solvers.documents import InputError, Misplaced


@dataclass(frozen=True)
class Place:
    """A value, and the way to it from the top of the document. A missing one is None."""

    value: Any
    location: tuple[str | int, ...] = ()

    def __getitem__(self, key: str) -> "Place":
        return Place(self.mapping().get(key), (*self.location, key))

    def __contains__(self, key: str) -> bool:
        return key in self.mapping()

    def fault(self, cause: str) -> Misplaced:
        return Misplaced(cause, *self.location)

    def mapping(self) -> Mapping[str, Any]:
        if not isinstance(self.value, Mapping | None):
            raise self.fault(_("should be a mapping of keys to values"))
        return self.value or {}

    def rows(self) -> list["Place"]:
        if not isinstance(self.value, list | None):
            raise self.fault(_("should be a list"))
        return [Place(row, (*self.location, i)) for i, row in enumerate(self.value or ())]

    def allow(self, keys: Collection[str]) -> None:
        for key in self.mapping():
            if key not in keys:
                raise self[str(key)].fault(_("is not a known key"))

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Whatever is refused inside is refused at this place."""
        try:
            yield
        except ValidationError as error:
            keys = [key for key in getattr(error, "error_dict", ()) if key in self]
            raise (self[keys[0]] if keys else self).fault(error.messages[0]) from None
        except (InputError, Refusal, IntegrityError, DataError) as error:
            raise self.fault(str(error)) from None

    def read_as(self, column: models.Field) -> Any:
        """The value, checked by a model's field."""
        if self.value is None and not column.null:
            if not (column.blank or column.has_default()):
                raise self.fault(_("is missing"))
            return column.get_default()
        if self.value is None:
            return None
        if cause := _unfit(self.value, column):
            raise self.fault(cause)
        try:
            with self.blamed():
                value = column.clean(self._plain(column), None)
        except (TypeError, OverflowError):  # YAML reads 16:30 as a number
            raise self.fault(_("cannot be read; put it in quotes")) from None
        if isinstance(value, float) and not math.isfinite(value):
            raise self.fault(_("should be a finite number"))
        if isinstance(value, datetime) and not value.tzinfo:
            raise self.fault(_("needs its offset from UTC, such as +01:00"))
        return value

    def _plain(self, column: models.Field) -> Any:
        """As JSON would hold it, so with dates as text."""
        try:
            text = json.dumps(self.value, allow_nan=False, ensure_ascii=False, default=_as_text)
            text.encode()
        except ValueError:
            raise self.fault(_("should be a finite number, or readable text")) from None
        if "\\u0000" in text.replace("\\\\", ""):
            raise self.fault(_("holds a NUL character"))
        return json.loads(
            text, parse_float=str if isinstance(column, models.DecimalField) else float
        )


def _as_text(value: Any) -> str:
    if not isinstance(value, date):
        raise TypeError
    return value.isoformat()


def _unfit(value: Any, column: models.Field) -> str:
    """What Django would let through, cut off or turned into text."""
    if isinstance(column, models.JSONField):
        return ""
    if isinstance(value, list | dict):
        return _("should be a single value")
    if isinstance(value, bool) and not isinstance(column, models.BooleanField):
        return _("is read as true or false; put it in quotes")
    is_fraction = isinstance(value, float) and not value.is_integer()
    is_whole = isinstance(column, models.IntegerField)
    return _("should be a whole number") if is_whole and is_fraction else ""


@dataclass
class Files:
    """Domains, designs and the like by name, as text where that loses nothing."""

    contents: dict[str, str | bytes] = field(default_factory=dict)
    outside: Callable[[str], bytes] | None = None

    @classmethod
    def held_in(cls, place: Place, outside: Callable[[str], bytes] | None) -> "Files":
        for name, content in place.mapping().items():
            if not isinstance(content, str | bytes):
                raise place[str(name)].fault(_("should be text, or !!binary"))
        return cls(dict(place.mapping()), outside)

    def add(self, name: str, data: bytes) -> str:
        """Returns the name to find it by. A different file of the same name goes in a folder."""
        text = data.decode(errors="replace")
        is_text = text.encode() == data and "".join(text.split()).isprintable()
        content = text if is_text else data
        names = itertools.chain([name], (f"{folder}/{name}" for folder in itertools.count(2)))
        return next(name for name in names if self.contents.setdefault(name, content) == content)

    def read(self, place: Place) -> tuple[str, bytes]:
        """The name, without its folder, and the content of the file that is named at a place."""
        name = place.value
        if not isinstance(name, str) or not (name in self.contents or self.outside):
            raise place.fault(_("should be one of the names under files"))
        content = self.contents.get(name)
        if content is None and self.outside:
            content = self.outside(name)
        data = content.encode(errors="replace") if isinstance(content, str) else content
        return name.rpartition("/")[2], data or b""


@dataclass
class Transfer:
    """What one export or import carries along."""

    files: Files
    author: str = ""
    published: list[str] = field(default_factory=list)
