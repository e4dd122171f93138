"""Names the rows of a BrickLink Studio parts list as designs name their bricks."""

from django.utils.translation import gettext as _

from orders.bill import brick_sku
from orders.sheets.cells import BadCell, fold, word
from orders.sheets.tables import Row, Table
from planning.solvers.assembly import colors
from planning.solvers.assembly.formats.ldraw import library

PART_HEADINGS = "ldraw-id bl-item-no"


def is_parts_list(table: Table) -> bool:
    return word(table.heading("item")) in map(word, PART_HEADINGS.split())


def sku(row: Row) -> str:
    """`brick-2x4-red` for a part that a cell can place, or else its number, as in `11211-red`."""
    number = library.part_id(row.required("item", 80).lower())
    part = library.PIECES[number].part.name if number in library.PIECES else number
    if (code := row.text("ldraw-colour", 9)).isdecimal():
        return brick_sku(part, colors.ldraw_name(int(code)))
    if name := fold(row.text("colour", 60)):
        return brick_sku(part, name.replace(" ", "-").replace("gray", "grey"))
    raise BadCell(_("The part has no colour."))
