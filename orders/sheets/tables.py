"""Finds the table in a file: its sheet, its header, its columns and its rows of data."""

import re
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from functools import partial

from django.utils.translation import gettext as _

from orders.sheets import clutter, columns, numbers, texts, workbooks
from orders.sheets.cells import BadCell, Cell, Line, Sheet, show, word
from orders.sheets.columns import Field
from orders.sheets.questions import Answers, Question
from planning.solvers.documents import InputError

MAX_BYTES = 5_000_000
HEADER_WITHIN = 50  # rows
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_BROKEN = re.compile(r"#(N/A|NV|REF!|VALUE!|WERT!|NAME\?|DIV/0!|NUM!|NULL!)|\d([.,]\d+)?E\+\d\d")


class Table:
    def __init__(self, sheet: Sheet, fields: Sequence[Field], answers: Answers) -> None:
        self.sheet, self.answers = sheet, answers
        self.header = header = _find_header(sheet.lines, fields)
        self.headings = [show(cell) for cell in header.cells]
        self.columns = columns.match(fields, self.headings, answers)
        below = [line for line in sheet.lines if line.number > header.number]
        key = next(self.columns[field.name] for field in fields if field.is_required)
        self.skipped = clutter.find(header, below, key, self.columns.values())
        self.rows = [Row(self, line) for line in below if line.number not in self.skipped]

    @property
    def unused(self) -> list[str]:
        return [h for at, h in enumerate(self.headings) if h and at not in self.columns.values()]

    def heading(self, field: str) -> str:
        return self.headings[self.columns[field]] if field in self.columns else ""

    def column(self, field: str) -> list[Cell]:
        return [row.cell(field) for row in self.rows]

    def decimal_mark(self, field: str) -> str:
        others = (cell for row in self.rows[:200] for cell in row.line.cells)
        return numbers.decimal_mark(self.column(field), others, self.sheet.delimiter, self.answers)


class Row:
    def __init__(self, table: Table, line: Line) -> None:
        self.table, self.line, self.number = table, line, line.number
        self.field = ""  # the one that was last looked at, to which a `BadCell` belongs

    def check_width(self) -> None:
        self.field = ""
        extra = self.line.cells[len(self.table.headings) :]
        if self.table.sheet.delimiter and any(extra):
            text = _("It has more fields than the header. Put quotes around a value with a %r.")
            raise BadCell(text % self.table.sheet.delimiter)

    def cell(self, field: str) -> Cell:
        self.field, column = field, self.table.columns.get(field, len(self.line.cells))
        return self.line.cells[column] if column < len(self.line.cells) else ""

    def text(self, field: str, max_length: int = 200) -> str:
        text = show(cell := self.cell(field))
        if isinstance(cell, datetime) or _BROKEN.fullmatch(text):
            raise BadCell(_("A spreadsheet has turned this into %s. Enter it as text.") % text)
        if re.search("[\0-\x1f\x7f-\x9f\ud800-\udfff\ufffd]", text):
            raise BadCell(_("%r holds a character that is not text.") % text[:60])
        if len(text) > max_length:
            raise BadCell(_("It is longer than %d characters.") % max_length)
        return text

    def required(self, field: str, max_length: int) -> str:
        if text := self.text(field, max_length):
            return text
        raise BadCell(_("It is empty."))


def read(
    data: bytes, source: str, fields: Sequence[Field], sheet_names: str, answers: Answers
) -> Table:
    """Raises an `InputError` for a file that holds no table, or a `Question`."""
    if len(data) > MAX_BYTES:
        raise InputError(_("is larger than %d MB") % (MAX_BYTES // 10**6), source=source)
    if data.startswith(_OLD_EXCEL):
        cause = _("is an old XLS workbook, or has a password. Save it as XLSX or CSV")
        raise InputError(cause, source=source)
    if data.startswith(b"PK\3\4"):
        sheets = workbooks.read(data, source)
    else:
        sheets = [texts.read(data, source, answers, partial(columns.rate, fields))]
    if not (filled := [sheet for sheet in sheets if sheet.lines]):
        raise InputError(_("is empty"), source=source)
    return Table(_choose(filled, fields, sheet_names, answers), fields, answers)


def _choose(sheets: list[Sheet], fields: Sequence[Field], names: str, answers: Answers) -> Sheet:
    def fits(sheet: Sheet) -> bool:
        headings = [show(cell) for cell in _find_header(sheet.lines, fields).filled]
        return all(any(map(field.rank, headings)) for field in fields if field.is_required)

    if len(sheets) == 1 and not answers.peek("sheet"):
        return sheets[0]
    fitting, usual = [sheet for sheet in sheets if fits(sheet)], set(map(word, names.split()))
    likely = [sheet for sheet in fitting or sheets if word(sheet.name) in usual] or fitting
    question = Question("sheet", _("Which sheet is it?"), {s.name: s.name for s in sheets})
    chosen = answers.get(question, likely[0].name if len(likely) == 1 else None)
    return next(sheet for sheet in sheets if sheet.name == chosen)


def _find_header(lines: Sequence[Line], fields: Sequence[Field]) -> Line:
    """Below any titles. If there is none, the columns go by their letters."""
    top = lines[:HEADER_WITHIN]
    widths = sorted(len(line.filled) for line in top)
    usual = widths[len(widths) // 2]
    wide = [line for line in top if len(line.filled) >= min(2, usual)]
    best = max(wide, key=partial(columns.rate, fields))
    if columns.rate(fields, best) >= 3:
        return best
    first = next(line for line in top if len(line.filled) >= usual)
    if not any(isinstance(c, Decimal | datetime) or c[0].isdigit() for c in first.filled):
        return first
    width = max(len(line.cells) for line in top)
    return Line(first.number - 1, [_("Column %s") % columns.letter(at) for at in range(width)])
