"""The document that is being read or written: its values, their places, and its files."""

import itertools
import json
import math
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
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
        if cause := _unfit(self.value, column):
            raise self.fault(cause)
        is_decimal = isinstance(column, models.DecimalField)  # a float would gain digits
        value = str(self.value) if is_decimal else self.value
        with self.blamed():
            try:
                return None if self.value is None else column.clean(value, None)
            except (TypeError, OverflowError):  # YAML reads 16:30 as a number
                raise self.fault(_("cannot be read; put it in quotes")) from None


def _unfit(value: Any, column: models.Field) -> str:
    """What Django would let through, to be cut off, turned into text or refused by a database."""
    is_json = isinstance(column, models.JSONField)
    if isinstance(value, list | dict | set | bytes) and not is_json:
        return _("should be a single value")
    if isinstance(value, bool) and not (is_json or isinstance(column, models.BooleanField)):
        return _("is read as true or false; put it in quotes")
    if isinstance(column, models.IntegerField) and isinstance(value, float) and value % 1:
        return _("should be a whole number")
    try:
        if isinstance(column, models.FloatField) and not math.isfinite(float(value or 0)):
            return _("should be a finite number")
        text = json.dumps(
            value, allow_nan=False, ensure_ascii=False, default=None if is_json else str
        )
        text.encode()
    except (TypeError, ValueError, OverflowError):
        return _("is not a value of the right kind")
    return _("holds a NUL character") if "\\u0000" in text.replace("\\\\", "") else ""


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
