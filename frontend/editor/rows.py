"""Form fields for lists and mappings, so that nobody has to type JSON."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django import forms
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

MAX_ROWS = 200

Row = Sequence[Any]


class Suggesting(forms.TextInput):
    """Takes any text, and offers some."""

    def __init__(self, name: str, suggestions: Iterable[str]) -> None:
        super().__init__({"list": f"suggested-{name}", "autocomplete": "off"})
        self.suggestions = list(dict.fromkeys(suggestions))

    @property
    def datalist(self) -> SafeString:
        options = format_html_join("", '<option value="{}">', ([s] for s in self.suggestions))
        return format_html('<datalist id="{}">{}</datalist>', self.attrs["list"], options)


class RowsWidget(forms.Widget):
    template_name = "editor/rows.html"
    use_fieldset = True

    class Media:
        js = ["editor/rows.js"]

    def __init__(self, columns: Sequence[forms.Field]) -> None:
        super().__init__()
        self.columns = columns

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        blank = [None] * len(self.columns)
        rows = [self._cells(name, row) for row in value or [blank]]
        return {"columns": self.columns, "rows": rows, "blank": self._cells(name, blank)}

    def _cells(self, name: str, row: Row) -> list[str]:
        return [
            column.widget.render(f"{name}-{index}", value, {"aria-label": column.label})
            for index, (column, value) in enumerate(zip(self.columns, row, strict=True))
        ]

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[Row]:
        """Without the rows in which nothing was typed."""
        columns = [data.getlist(f"{name}-{index}") for index in range(len(self.columns))]
        typed = [not isinstance(column, forms.ChoiceField) for column in self.columns]
        rows = zip(*columns, strict=False)
        return [row for row in rows if any(v.strip() for v, t in zip(row, typed, strict=True) if t)]

    def value_omitted_from_data(self, data: Any, files: Any, name: str) -> bool:
        return False  # no rows is an answer too


class RowsField(forms.Field):
    """A small table with a field for each column."""

    def __init__(self, *columns: forms.Field, **kwargs: Any) -> None:
        super().__init__(widget=RowsWidget(columns), required=False, **kwargs)
        self.columns = columns

    def clean(self, value: list[Row]) -> Any:
        if len(value) > MAX_ROWS:
            raise forms.ValidationError(_("Enter at most %d rows.") % MAX_ROWS)
        return [self._row(number, row) for number, row in enumerate(value, 1)]

    def _row(self, number: int, row: Row) -> Row:
        cleaned = []
        for column, value in zip(self.columns, row, strict=True):
            try:
                cleaned.append(column.clean(value))
            except forms.ValidationError as error:
                facts = {"row": number, "column": column.label, "cause": error.messages[0]}
                text = _("Row %(row)d, %(column)s: %(cause)s")
                raise forms.ValidationError(text % facts) from None
        return cleaned


class MappingField(RowsField):
    """Two columns: keys and their values."""

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, Mapping):
            return value
        return [(k, str(v).lower() if isinstance(v, bool) else v) for k, v in value.items()]

    def clean(self, value: list[Row]) -> dict[str, Any]:
        keys = [key.casefold() for key, _value in super().clean(value)]
        if repeated := next((key for key in keys if keys.count(key) > 1), None):
            raise forms.ValidationError(_("%s is given twice.") % repeated)
        return dict(super().clean(value))


def text(label: Any, name: str = "", suggestions: Iterable[str] = ()) -> forms.CharField:
    """A column of short texts."""
    widget = Suggesting(name, suggestions) if name else None
    return forms.CharField(label=label, max_length=150, widget=widget)
