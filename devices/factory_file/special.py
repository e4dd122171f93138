"""Entries for what is more than rows: revisions, the map's lanes, and stock."""

from collections.abc import Iterable
from typing import Any

from django.db import models
from django.db.models import Sum
from django.utils.translation import gettext as _

from devices.factory_file.document import Files, Place, Transfer
from devices.factory_file.entries import Data, Entry, Many, Section, column
from orders import catalogue, locks, pictures, stock
from orders.models import BrickSupplier, Item, Location, Lot, Picture, Product
from planning import cells
from planning.models import Cell, Device, Lane, Node

DRAFT = "draft"  # marks a cell or a product that has never been published


def _is_draft(place: Place) -> bool:
    return bool(place[DRAFT].read_as(models.BooleanField(default=False)))


class Cells(Many):
    def exported(self, row: None) -> Iterable[Cell]:
        return map(cells.as_published, Cell.objects.select_related("current"))

    def load(self, row: None, child: Cell, place: Place, transfer: Transfer) -> None:
        if child.pk and place["kind"].read_as(column(Cell, "kind")) != child.kind:
            raise place["kind"].fault(_("a cell cannot change its kind"))
        super().load(row, child, place, transfer)


class Nodes(Many):
    def exported(self, row: Cell) -> Iterable[Node]:
        return cells.published_nodes(row)


class Devices(Many):
    def stored(self, row: Cell) -> Iterable[Device]:
        return Device.ever.filter(cell=row)

    def exported(self, row: Cell) -> Iterable[Device]:
        return cells.published_devices(row)

    def remove(self, child: Device) -> None:
        cells.remove_device(child)

    def load(self, row: Cell, child: Device, place: Place, transfer: Transfer) -> None:
        if child.is_removed:
            Device.ever.filter(pk=child.pk).update(is_removed=False)
        super().load(row, child, place, transfer)


class Lanes(Entry):
    keys = ["lanes"]
    sections = [Section(Lane, "start", "end")]

    def dump(self, row: Cell, transfer: Transfer) -> Data:
        lanes = row.current.layout.lanes if row.current else row.lanes.values_list("start", "end")
        return {"lanes": [list(lane) for lane in lanes]}

    def attach(self, row: Cell, place: Place, transfer: Transfer) -> None:
        lanes = []
        for lane in place["lanes"].rows():
            if len(ends := [end.read_as(column(Lane, "start")) for end in lane.rows()]) != 2:
                raise lane.fault(_("should name two nodes"))
            lanes.append(Lane(cell=row, start=ends[0], end=ends[1]))
        row.lanes.all().delete()
        Lane.objects.bulk_create(lanes)


class Publication(Entry):
    """Publishes the cell that the entries before it have filled in."""

    keys = [DRAFT]

    def dump(self, row: Cell, transfer: Transfer) -> Data:
        return {} if row.current else {DRAFT: True}

    def attach(self, row: Cell, place: Place, transfer: Transfer) -> None:
        before = row.current_id
        if not _is_draft(place) and cells.publish(row, transfer.author, _("Imported")).pk != before:
            transfer.published.append(str(row.current))


class Products(Many):
    """A product is found in any cell, and stays when the file leaves it out."""

    def owner(self, row: Cell) -> Data:
        return {"cell": row.slug}

    def stored(self, row: Cell) -> Iterable[Product]:
        return Product.objects.all()

    def exported(self, row: Cell) -> Iterable[Product]:
        return Product.objects.filter(cell=row.slug)

    def load(self, row: Cell, child: Product, place: Place, transfer: Transfer) -> None:
        if child.cell != row.slug:
            child.cell = row.slug
            child.save(update_fields=["cell"])
        super().load(row, child, place, transfer)


class Revision(Entry):
    """A product's content. It becomes a revision only if it differs from the one in use."""

    def __init__(self, section: Section) -> None:
        self.section = section
        self.keys, self.sections = [*section.keys, DRAFT], [section]

    def dump(self, row: Product, transfer: Transfer) -> Data:
        revision = row.current or catalogue.open_draft(row)
        data = self.section.dump(revision, transfer) if revision else {}
        return data if row.current else data | {DRAFT: True}

    def attach(self, row: Product, place: Place, transfer: Transfer) -> None:
        if _is_draft(place):
            row.revisions.filter(published_at=None).delete()
        revision = catalogue.new_revision(row)
        self.section.load(revision, place, transfer)
        revision.refresh_from_db()  # as the database spells its numbers
        if row.current and self._content(revision) == self._content(row.current):
            revision.delete()
        elif not _is_draft(place):
            catalogue.publish(revision, transfer.author, _("Imported"))
            transfer.published.append(str(revision))

    def _content(self, revision: models.Model) -> tuple[Data, Files]:
        transfer = Transfer(Files())
        return self.section.dump(revision, transfer), transfer.files


class Photograph(Entry):
    keys = ["picture"]
    sections = [Section(Picture, "data", left_out=["product", "digest"])]

    def dump(self, row: Product, transfer: Transfer) -> Data:
        if not (picture := Picture.objects.filter(product=row).first()):
            return {}
        return {"picture": transfer.files.add(f"{row.slug}.webp", bytes(picture.data))}

    def attach(self, row: Product, place: Place, transfer: Transfer) -> None:
        if "picture" not in place:
            Picture.objects.filter(product=row).delete()
            return
        with place["picture"].blamed():
            pictures.set_picture(row, transfer.files.read(place["picture"])[1])


class Stock(Entry):
    """By station. A quantity is booked only where the item has never lain, so never twice."""

    keys = ["stock"]

    def __init__(self, item: Section) -> None:
        self.item = item
        self.sections = [item, Section(Location, "cell", "station")]

    def dump(self, row: Cell, transfer: Transfer) -> Data:
        shelves: Data = {place.station: [] for place in Location.objects.filter(cell=row.slug)}
        lots = Lot.objects.filter(location__cell=row.slug).order_by("item__sku")
        totals = lots.values_list("location__station", "item__sku").annotate(Sum("on_hand"))
        for station, sku, quantity in totals:
            shelves[station] += [{"sku": sku, "quantity": quantity}] if quantity else []
        return {"stock": shelves} if shelves else {}

    def attach(self, row: Cell, place: Place, transfer: Transfer) -> None:
        with locks.locked_cells([row.slug]):
            for station in place["stock"].mapping():
                shelf = place["stock"][station]
                location = _location(row, Place(station, shelf.location))
                known = set(location.lots.values_list("item", flat=True))
                for entry in shelf.rows():
                    item, quantity = self._item(entry, transfer), _quantity(entry["quantity"])
                    if quantity and item.pk not in known:
                        stock.book_receipt(item, location, quantity, code="", by=_("Opening stock"))

    def _item(self, place: Place, transfer: Transfer) -> Item:
        """An item is described here, or only named."""
        place.allow([*self.item.keys, "quantity"])
        item = Item.objects.filter(**self.item.identify(place)).first() or Item()
        if not item.pk or place.mapping().keys() - {"sku", "quantity"}:
            self.item.load(item, place, transfer)
        return item


def _quantity(place: Place) -> int:
    quantity: int = place.read_as(models.IntegerField(default=0))
    if not 0 <= quantity <= stock.MAX_RECEIPT:
        raise place.fault(_("should be from 0 to %(limit)d") % {"limit": stock.MAX_RECEIPT})
    return quantity


def _location(cell: Cell, place: Place) -> Location:
    station = place.read_as(column(Location, "station"))
    return Location.objects.get_or_create(cell=cell.slug, station=station)[0]


class Supplier(Entry):
    keys = ["brick_supplier"]
    sections = [Section(BrickSupplier, "name", "location")]

    def dump(self, row: Cell, transfer: Transfer) -> Data:
        if not (supplier := BrickSupplier.objects.filter(location__cell=row.slug).first()):
            return {}
        return {"brick_supplier": {"name": supplier.name, "station": supplier.location.station}}

    def attach(self, row: Cell, place: Place, transfer: Transfer) -> None:
        place = place["brick_supplier"]
        place.allow(["name", "station"])
        fields: dict[str, Any] = {}
        if place.value:
            fields["name"] = place["name"].read_as(column(BrickSupplier, "name"))
            fields["location"] = _location(row, place["station"])
        suppliers = BrickSupplier.objects.filter(location__cell=row.slug)
        (suppliers.exclude(**fields) if fields else suppliers).delete()
        if fields:
            BrickSupplier.objects.get_or_create(**fields)
