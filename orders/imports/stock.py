"""Books a sheet as a count, which sets the stock, or as a delivery, which adds to it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from re import findall

from django.utils.translation import gettext as _

from orders import events, locks, remaking, signals, stock
from orders.errors import Conflict
from orders.imports import bricks, headings
from orders.imports.base import Importer, Items, Report, digest, listing, unit_of
from orders.imports.places import ELSEWHERE, Places
from orders.models import Item, Location, Lot, SheetImport
from orders.sheets import numbers, units
from orders.sheets.cells import BadCell, fold, show
from orders.sheets.columns import Field
from orders.sheets.questions import Question
from orders.sheets.tables import Row, Table


@dataclass
class Heap:
    """All the rows of one item, place and lot."""

    row: int
    item: Item
    place: Location
    code: str
    colour: str
    quantity: int = 0


class StockImporter(Importer):
    sheet_names = headings.STOCK_SHEETS

    def __init__(self, table: Table, report: Report, by: str) -> None:
        super().__init__(table, report, by)
        self.items, self.places = Items(), Places(self.answers)
        self.mark, self.is_of_bricks = table.decimal_mark("quantity"), bricks.is_parts_list(table)
        ways = {
            "count": _("A count: it sets the stock"),
            "delivery": _("A delivery: it adds to it"),
        }
        question = Question("as", _("What is this sheet?"), ways)
        way = self.answers.get(question, "delivery" if self.is_of_bricks else "count")
        self.is_count, self.is_forced = way == "count", False
        self.heaps: dict[tuple[str, str, str], Heap] = {}
        skus = [fold(show(cell)) for cell in table.column("item")]
        known = {sku.lstrip("0") for sku in self.items.folded}  # spreadsheets drop leading zeros
        self.knows_some = not self.is_of_bricks and any(sku.lstrip("0") in known for sku in skus)
        self.supplying = {
            fold(show(place))
            for place, sku in zip(table.column("location"), skus, strict=True)
            if any(map(self.places.is_in_a_cell, self.items.folded.get(sku, [])))
        }

    @classmethod
    def fields(cls) -> Sequence[Field]:
        code = f"{bricks.PART_HEADINGS} {headings.CODE} {headings.ANY_CODE} {headings.THING} name"
        amount = f"{headings.ON_HAND} {headings.QUANTITY} available balance"
        return [
            Field("item", code, is_required=True),
            Field("quantity", amount, is_required=True),
            Field("location", headings.LOCATION),
            Field("lot", headings.LOT),
            Field("name", f"{headings.NAME} {headings.THING}"),
            Field("unit", headings.UNIT),
            Field("ldraw-colour", "ldraw-color-id"),
            Field("colour", headings.COLOUR),
        ]

    def read(self, row: Row) -> None:
        sku = bricks.sku(row) if self.is_of_bricks else row.required("item", 150)
        item, (amount, unit) = self.items.find(sku), self._amount(row)
        item = item or self._new_item(row, sku, amount, unit)
        quantity = self._quantity(row, item, amount, unit)
        if name := row.text("location"):
            place = self.places.named(name, fold(name) in self.supplying)
        else:
            place = self.places.usual(item, self.is_of_bricks)
        new = Heap(row.number, item, place, row.text("lot", 100), fold(row.text("colour")))
        heap = self.heaps.setdefault((item.sku, str(place), new.code), new)
        if heap.colour != new.colour and not self.is_of_bricks:
            raise BadCell(_("Row %d has this item in another colour. Each needs a SKU.") % heap.row)
        heap.quantity += quantity
        if heap.quantity > stock.MAX_RECEIPT:
            row.field = "quantity"
            raise BadCell(_("It is more than %s.") % f"{stock.MAX_RECEIPT:,}")

    def weigh(self) -> None:
        self._settle_new_items()
        self.digest = digest(
            [self.is_count, sorted((*k, h.quantity) for k, h in self.heaps.items())]
        )
        if self._is_repeat():
            for heap in self.heaps.values():
                self.change(heap.row, _("already imported"), heap.item.sku)
            self.heaps, self.digest = {}, ""
        for heap, lots in self._with_lots():
            before = sum(lot.on_hand for lot in lots)
            after = heap.quantity + (0 if self.is_count else before)
            outcome = _("counted") if self.is_count else _("received")
            lot = _(", lot %s") % heap.code if heap.code else ""
            text = f"{heap.item.sku} @ {heap.place}{lot}: {before:,} -> {after:,} {heap.item.unit}"
            self.change(heap.row, _("unchanged") if after == before else outcome, text)
        if away := {str(h.place) for h in self.heaps.values() if h.place.cell == ELSEWHERE}:
            text = _("These places are outside the cells, so no order takes from them: %s.")
            self.report.notes.append(text % listing(sorted(away)))

    def apply(self) -> None:
        heaps = self.heaps.values()
        with locks.locked_cells(cells := {heap.place.cell for heap in heaps}):
            if not self.is_forced and self.digest and self._earlier():
                raise Conflict(_("The same rows have been imported meanwhile."))
            Item.objects.bulk_create({h.item.sku: h.item for h in heaps if not h.item.pk}.values())
            for place in {str(h.place): h.place for h in heaps if not h.place.pk}.values():
                place.save()
            for heap, lots in self._with_lots():
                self._book(heap, lots)
            for cell in cells:
                text = _("Stock imported by %(user)s") % {"user": self.by}
                events.record_cell(cell, "stock.imported", text)
                signals.announce(signals.stock_freed, cell=cell)

    def _amount(self, row: Row) -> tuple[Decimal, str]:
        stated = unit_of(row)
        amount, behind = numbers.amount(row.cell("quantity"), self.mark)
        if amount < 0:
            raise BadCell(_("Stock cannot be negative."))
        if behind and not units.is_known(behind) and fold(behind) != fold(stated):
            raise BadCell(_("%r is not a number.") % row.cell("quantity"))
        above = filter(units.is_known, findall(r"(?<=[(\[ ])\w+", self.table.heading("quantity")))
        return amount, units.name(behind or stated or next(above, ""))

    def _new_item(self, row: Row, sku: str, amount: Decimal, unit: str) -> Item:
        name = row.text("name", 10_000)
        name = ", ".join(filter(None, [name, row.text("colour") if self.is_of_bricks else ""]))
        unit = unit if amount == int(amount) else units.smallest(unit)
        return self.items.add(Item(sku=sku, name=name[:200] or sku, unit=unit or units.PIECES))

    def _quantity(self, row: Row, item: Item, amount: Decimal, unit: str) -> int:
        row.field = "quantity"
        quantity = units.convert(amount, unit or item.unit, item.unit)
        if quantity is None or quantity != int(quantity):
            text = _("%(amount)s is not a whole number of %(unit)s.")
            raise BadCell(text % {"amount": f"{show(amount)} {unit}".strip(), "unit": item.unit})
        return int(quantity)

    def _settle_new_items(self) -> None:
        """Among known SKUs an unknown one may be a slip. With none known, the sheet is new."""
        self.answers.peek("new-items")
        if not (new := {h.item.sku: h for h in self.heaps.values() if not h.item.pk}):
            return
        named = listing(
            _("%(sku)s (row %(row)d)") % {"sku": s, "row": h.row} for s, h in new.items()
        )
        ways = {"add": _("Add them"), "skip": _("Leave their rows out")}
        question = Question("new-items", _("These items are not known: %s.") % named, ways)
        if self.answers.get(question, None if self.knows_some else "add") == "add":
            self.report.notes.append(_("New items: %s.") % listing(new))
            return
        for key in [key for key, heap in self.heaps.items() if not heap.item.pk]:
            self.change(self.heaps.pop(key).row, _("left out"), key[0])

    def _is_repeat(self) -> bool:
        """An old count would undo what has been used since, and a delivery would count twice."""
        self.answers.peek("again")
        if not (self.heaps and (earlier := self._earlier())):
            return False
        text = _("The same rows were imported on %s.") % f"{earlier.applied_at:%Y-%m-%d %H:%M} UTC"
        ways = {"no": _("Leave the stock as it is"), "yes": _("Book them again")}
        self.is_forced = self.answers.get(Question("again", text, ways), "no") == "yes"
        return not self.is_forced

    def _earlier(self) -> SheetImport | None:
        return SheetImport.objects.filter(digest=self.digest).first()

    def _with_lots(self) -> list[tuple[Heap, list[Lot]]]:
        """A row with no lot stands for all the lots at its place that no other row names."""
        found = defaultdict(list)
        places = {heap.place.pk: str(heap.place) for heap in self.heaps.values() if heap.place.pk}
        for lot in Lot.objects.filter(location__in=places, on_hand__gt=0).select_related("item"):
            key = (lot.item.sku, places[lot.location_id], lot.code)
            found[key if key in self.heaps else (*key[:2], "")].append(lot)
        return [(heap, found[key]) for key, heap in self.heaps.items()]

    def _book(self, heap: Heap, lots: list[Lot]) -> None:
        if not (self.is_count and lots):
            if heap.quantity:
                stock.book_receipt(heap.item, heap.place, heap.quantity, code=heap.code, by=self.by)
            return
        for lot, counted in zip(lots, _spread(heap.quantity, lots), strict=True):
            if counted != lot.on_hand:
                remaking.count_stock(lot, counted, by=self.by)


def _spread(total: int, lots: Sequence[Lot]) -> list[int]:
    """Reservations are covered first, then the newest lots, which also get any surplus."""
    counts = [0] * len(lots)
    for limits in ([lot.reserved for lot in lots], [lot.on_hand for lot in lots]):
        for index in reversed(range(len(lots))):
            counts[index] += min(limits[index] - counts[index], total - sum(counts))
    counts[-1] += total - sum(counts)
    return counts
