"""The columns of a sheet of orders, and what their cells mean."""

from datetime import datetime
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from orders import dates
from orders.imports import headings
from orders.imports.base import mapping
from orders.models import Option, Priority
from orders.sheets import days, numbers, units
from orders.sheets.cells import BadCell, fold, show, word
from orders.sheets.columns import Field
from orders.sheets.tables import Row

OPTION = "option-"
NOT_OPEN = """
    closed completed complete done delivered shipped fulfilled cancelled canceled rejected draft
    quote quotation inquiry storniert erledigt geliefert abgeschlossen entwurf angebot annulé
    annulée livré livrée cancelado entregado cerrado annullato evaso geannuleerd
"""
_NOT_OPEN = set(map(word, NOT_OPEN.split()))


def fields() -> list[Field]:
    product = f"{headings.CODE} {headings.THING} code product-name item-name lineitem-name"
    ordered = "order-quantity order-qty ordered qty-ordered lineitem-quantity bestellmenge"
    return [
        Field("product", product, is_required=True),
        Field("quantity", f"{ordered} {headings.QUANTITY} units", is_required=True),
        Field("order", headings.ORDER, doubtful=headings.ANY_REFERENCE),
        Field("due-date", headings.DUE, doubtful=headings.ANY_DATE),
        Field("priority", headings.PRIORITY),
        Field("status", headings.STATUS),
        Field("options", "options optionen opciones opzioni configuration"),
        Field("lotone-id", "lotone-id"),
        *_option_fields(),
    ]


def is_not_open(status: str) -> bool:
    return word(status) in _NOT_OPEN


def quantity(row: Row, decimal_mark: str) -> int:
    amount, unit = numbers.amount(row.cell("quantity"), decimal_mark)
    if amount != int(amount) or amount < 1 or units.name(unit) not in ("", units.PIECES):
        raise BadCell(_("%s is not a whole number above 0.") % show(row.cell("quantity")))
    return int(amount)


def options(row: Row) -> dict[str, Any]:
    listed = {fold(k).replace(" ", "_"): value for k, value in mapping(row, "options").items()}
    columns = [name for name in row.table.columns if name.startswith(OPTION)]
    return listed | {name.removeprefix(OPTION): v for name in columns if (v := row.text(name))}


def due(row: Row, field_order: str) -> datetime | None:
    if (cell := row.cell("due-date")) in ("", "-"):
        return None
    read = days.read(cell, field_order)
    due_at = read if isinstance(read, datetime) else dates.end_of(read)
    due_at = due_at.replace(tzinfo=due_at.tzinfo or timezone.get_default_timezone())
    dates.check_due(due_at)
    return due_at


def priority(row: Row) -> int:
    text = fold(row.text("priority"))
    if text.isdecimal() or text in ("", "low", "medium"):
        return Priority.NORMAL
    if text.upper() not in Priority.names:
        raise BadCell(_("Write normal, high or urgent."))
    return Priority[text.upper()]


def _option_fields() -> list[Field]:
    """A column may go by an option's name or its label."""
    spellings: dict[str, str] = {}
    for name, label in Option.objects.order_by("name").values_list("name", "label").distinct():
        spellings[name] = f"{spellings.get(name, name)} {word(label)}"
    return [
        Field(f"{OPTION}{name}", f"{text} {text.replace('colour', 'color')}")
        for name, text in spellings.items()
    ]
