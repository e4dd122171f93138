"""The building blocks of the tables. An entry writes and reads a few keys of a row's mapping."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from django.core.files.base import ContentFile
from django.db import models
from django.utils.translation import gettext as _

from devices.factory_file.document import Place, Transfer
from planning.solvers import documents

Data = dict[str, Any]


class Entry:
    keys: Sequence[str] = ()
    fields: Sequence[str] = ()  # those of the row that it sets
    sections: Sequence["Section"] = ()

    def dump(self, row: Any, transfer: Transfer) -> Data:
        raise NotImplementedError

    def assign(self, row: Any, place: Place, transfer: Transfer) -> None:
        """Before the row is saved."""

    def attach(self, row: Any, place: Place, transfer: Transfer) -> None:
        """After the row is saved."""


class Section:
    """How the rows of one model are written. A string stands for `Value(string)`."""

    def __init__(
        self,
        model: type[models.Model],
        *entries: str | Entry,
        key: Sequence[str] = (),  # the values by which an import finds a row again
        left_out: Sequence[str] = (),  # fields that are state, secrets or bookkeeping
        check: Callable[[Any], object] = lambda row: None,
    ) -> None:
        self.model, self.key, self.left_out, self.check = model, key, left_out, check
        self.entries = [Value(entry) if isinstance(entry, str) else entry for entry in entries]
        self.keys = [key for entry in self.entries for key in entry.keys]
        self.fields = [name for entry in self.entries for name in entry.fields]

    def dump(self, row: models.Model, transfer: Transfer) -> Data:
        return {k: v for entry in self.entries for k, v in entry.dump(row, transfer).items()}

    def identify(self, place: Place) -> Data:
        return {name: place[name].read_as(column(self.model, name)) for name in self.key}

    def load(self, row: models.Model, place: Place, transfer: Transfer) -> None:
        with place.blamed():
            for entry in self.entries:
                entry.assign(row, place, transfer)
            row.clean()
            self.check(row)
            # The other fields may be an executor's, which goes on meanwhile.
            row.save(update_fields=None if row._state.adding else self.fields)
            for entry in self.entries:
                entry.attach(row, place, transfer)


def column(model: type[models.Model], name: str) -> models.Field:
    found = model._meta.get_field(name)
    assert isinstance(found, models.Field)
    return found


class Value(Entry):
    """A field. It is not written while it has its default, and gets that when it is not given."""

    def __init__(self, field: str, key: str = "") -> None:
        self.field, self.key = field, key or field
        self.fields, self.keys = [self.field], [self.key]

    def dump(self, row: Any, transfer: Transfer) -> Data:
        value, kind = getattr(row, self.field), column(type(row), self.field)
        if value == kind.get_default():
            return {}
        is_plain = type(value) in (str, int, float, bool, list, dict, type(None))
        return {self.key: value if is_plain else str(value)}

    def assign(self, row: Any, place: Place, transfer: Transfer) -> None:
        kind = column(type(row), self.field)
        is_default = self.key not in place and kind.has_default()
        value = kind.get_default() if is_default else place[self.key].read_as(kind)
        setattr(row, self.field, value)


class Reference(Value):
    """A foreign key, written as a unique field of its target. The target must come earlier."""

    def __init__(self, field: str, by: str) -> None:
        super().__init__(field)
        self.by = by

    def dump(self, row: Any, transfer: Transfer) -> Data:
        target = getattr(row, self.field)
        return {self.key: getattr(target, self.by)} if target else {}

    def assign(self, row: Any, place: Place, transfer: Transfer) -> None:
        kind, target = column(type(row), self.field), None
        if place[self.key].value is not None or not kind.null:
            model: Any = kind.related_model
            name = place[self.key].read_as(column(model, self.by))
            if not (target := model.objects.filter(**{self.by: name}).first()):
                raise place[self.key].fault(_("there is nothing named %(name)s") % {"name": name})
        setattr(row, self.field, target)


class File(Value):
    """A text or binary field, kept under `files`. `name` is a pattern, as in `{0.slug}.yaml`."""

    def __init__(self, field: str, name: str) -> None:
        super().__init__(field)
        self.name = name

    def dump(self, row: Any, transfer: Transfer) -> Data:
        value = getattr(row, self.field)
        data = value.encode() if isinstance(value, str) else bytes(value or b"")
        return {self.key: transfer.files.add(self.name.format(row), data)} if data else {}

    def assign(self, row: Any, place: Place, transfer: Transfer) -> None:
        kind = column(type(row), self.field)
        if self.key not in place and kind.blank:
            setattr(row, self.field, kind.get_default())
            return
        name, data = transfer.files.read(place[self.key])
        with place[self.key].blamed():
            is_text = isinstance(kind, models.TextField)
            setattr(row, self.field, documents.decode(data, name) if is_text else data)


class Upload(Value):
    """A foreign key to an uploaded file's row, which has a `name` and a `file` and never changes.

    `read` makes such a row from a file, and `among` narrows the stored ones that may be reused.
    """

    def __init__(self, field: str, read: Callable[[ContentFile], Any], **among: Any) -> None:
        super().__init__(field)
        self.read, self.among = read, among

    def dump(self, row: Any, transfer: Transfer) -> Data:
        upload = getattr(row, self.field)
        return {self.key: transfer.files.add(upload.name, bytes(upload.file))} if upload else {}

    def assign(self, row: Any, place: Place, transfer: Transfer) -> None:
        model, upload = column(type(row), self.field).related_model, None
        if place[self.key].value is not None:
            with place[self.key].blamed():
                upload = self._stored(model, *transfer.files.read(place[self.key]))
        setattr(row, self.field, upload)

    def _stored(self, model: Any, name: str, data: bytes) -> models.Model:
        known = model.objects.filter(file=data, name=name.replace("\0", ""), **self.among).first()
        upload: models.Model = known or self.read(ContentFile(data, name))
        if not upload.pk:
            upload.save()
        return upload


class Many(Entry):
    """A list of rows. Those with a `parent` belong to it, and go when the list leaves them out."""

    def __init__(self, key: str, section: Section, parent: str = "") -> None:
        self.key, self.section, self.parent = key, section, parent
        self.keys, self.sections = [key], [section]

    def owner(self, row: Any) -> Data:
        return {self.parent: row} if self.parent else {}

    def stored(self, row: Any) -> Iterable[Any]:
        return self.section.model._default_manager.filter(**self.owner(row))

    def exported(self, row: Any) -> Iterable[Any]:
        return self.stored(row)

    def remove(self, child: Any) -> None:
        if self.parent:
            child.delete()

    def dump(self, row: Any, transfer: Transfer) -> Data:
        rows = [self.section.dump(child, transfer) for child in self.exported(row)]
        return {self.key: rows} if rows else {}

    def attach(self, row: Any, place: Place, transfer: Transfer) -> None:
        key, listed = self.section.key, self._listed(place[self.key])
        kept = {}
        for child in self.stored(row):
            if key and (identity := tuple(getattr(child, name) for name in key)) in listed:
                kept[identity] = child
            else:
                self.remove(child)
        for identity, entry in listed.items():
            child = kept.get(identity) or self.section.model(**self.owner(row))
            self.load(row, child, entry, transfer)

    def load(self, row: Any, child: Any, place: Place, transfer: Transfer) -> None:
        self.section.load(child, place, transfer)

    def _listed(self, place: Place) -> dict[tuple, Place]:
        listed: dict[tuple, Place] = {}
        for index, entry in enumerate(place.rows()):
            entry.allow(self.section.keys)
            identity = tuple(self.section.identify(entry).values()) or (index,)
            if listed.setdefault(identity, entry) is not entry:
                raise entry.fault(
                    _("%(name)s is given twice") % {"name": " ".join(map(str, identity))}
                )
        return listed


class One(Entry):
    """A row that belongs to one `parent`: under a key or, without one, among the parent's keys.

    It is made when the file says something about it, or `always`. An import never deletes it.
    """

    def __init__(self, section: Section, parent: str, key: str = "", always: bool = False) -> None:
        self.section, self.parent, self.key, self.always = section, parent, key, always
        self.keys, self.sections = [key] if key else section.keys, [section]

    def _stored(self, row: Any) -> models.Model | None:
        return self.section.model._default_manager.filter(**{self.parent: row}).first()

    def dump(self, row: Any, transfer: Transfer) -> Data:
        child = self._stored(row)
        data = self.section.dump(child, transfer) if child else {}
        return {self.key: data} if self.key and child else data

    def attach(self, row: Any, place: Place, transfer: Transfer) -> None:
        if not (self.always or any(key in place for key in self.keys)):
            return
        if self.key:
            place = place[self.key]
            place.allow(self.section.keys)
        child = self._stored(row) or self.section.model()
        setattr(child, self.parent, row)
        self.section.load(child, place, transfer)
