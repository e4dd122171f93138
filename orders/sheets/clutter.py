"""Tells the rows of a report that are not data: totals, units, footers and repeated headers."""

import re
from collections.abc import Collection, Sequence

from django.utils.translation import gettext as _

from orders.sheets import numbers, units
from orders.sheets.cells import Cell, Line, fold, show

_TOTAL = (
    r"(grand |sub-? ?|sous-|zwischen|gesamt|end)?"
    r"(totals?|sum|summe|gesamt|insgesamt|ergebnis|totaal|total[et]|totaux|somme|suma|summa|razem"
    r"|celkem|итого|всего|合计|总计|合計|小计|小計|합계)"
)
_OF = r"(qty|quantity|weight|items|stock|units|general|général|(for|of|für) .*|\(.*\))"
_STARTS_TOTAL = re.compile(rf"\W*{_TOTAL}\b|.* (total|summe|ergebnis)$")
_IS_TOTAL = re.compile(rf"\W*{_TOTAL}( {_OF})?\W*(: .*)?")
_FORMAT = re.compile(r"\W*|[(\[].*[)\]]|[dmyjt]{1,4}([-/.][dmyjt]{1,4}){2}|eur|usd|gbp|text|date")


def find(header: Line, lines: Sequence[Line], key: int, used: Collection[int]) -> dict[int, str]:
    """What each such row is, by its number. `key` is a column that every row of data fills."""
    found: dict[int, str] = {}
    for index, line in enumerate(lines):
        before = lines[index - 1] if index else header
        is_apart = line.number > before.number + 1 or (index > 0 and before.number in found)
        if line.cells == header.cells:
            found[line.number] = _("the header again")
        elif _is_total(line, key) or _are_totals(line, before, key):
            found[line.number] = _("totals")
        elif _is_rule(line) or (index == 0 and _is_units(line)):
            found[line.number] = _("units or a ruled line")
        elif _is_remark(line, is_apart and len(header.filled) > 1):
            found[line.number] = _("a remark")
        elif all(_at(line, column) == "" for column in used):
            found[line.number] = _("nothing in the columns that are used")
    data = [line for line in lines if line.number not in found]
    if len(data) > 2 and _at(data[-1], key) == "" and _sums_up(data[-1], data[:-1]):
        found[data[-1].number] = _("totals")
    return found


def _at(line: Line, column: int) -> Cell:
    return line.cells[column] if column < len(line.cells) else ""


def _is_total(line: Line, key: int) -> bool:
    """An item may be called "Total station", so in the key's column the label must be plain."""
    if (name := _at(line, key)) != "":
        return bool(_IS_TOTAL.fullmatch(fold(show(name)[:100])))
    return any(_STARTS_TOTAL.match(fold(show(cell)[:100])) for cell in line.filled)


def _are_totals(line: Line, before: Line, key: int) -> bool:
    """The figures under a row that holds only their labels."""
    if not all(_STARTS_TOTAL.match(fold(show(cell)[:100])) for cell in before.filled):
        return False
    is_alike = [cell != "" for cell in line.cells] == [cell != "" for cell in before.cells]
    return is_alike and _is_total(before, key) and all(map(_is_number, line.filled))


def _is_number(cell: Cell) -> bool:
    return any(numbers.parse(cell, mark) is not None for mark in ".,")


def _is_rule(line: Line) -> bool:
    return all(isinstance(cell, str) and not cell.strip("-=_:+ ") for cell in line.filled)


def _is_units(line: Line) -> bool:
    texts = [fold(show(cell)) for cell in line.filled]
    return all(_FORMAT.fullmatch(text) or units.is_known(text) for text in texts)


def _is_remark(line: Line, is_apart: bool) -> bool:
    first = show(line.filled[0])
    is_prose = len(line.filled) == 1 and (": " in first or first.count(" ") >= 2)
    return first.startswith("# ") or (is_apart and is_prose)


def _sums_up(last: Line, data: Sequence[Line]) -> bool:
    """A total with no label."""
    return all(map(_is_number, last.filled)) and any(
        numbers.parse(cell, mark) == sum(numbers.parse(_at(line, at), mark) or 0 for line in data)
        for at, cell in enumerate(last.cells)
        for mark in ".,"
        if cell != ""
    )
