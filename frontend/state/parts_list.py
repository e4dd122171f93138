"""A design's parts list, checked against the stock of a cell."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from django.db.models import F, QuerySet, Sum

from orders.bill import brick_sku
from orders.models import BrickSupplier, Design, Item, Job, Lot, Movement, Reservation


@dataclass(frozen=True)
class Row:
    sku: str
    name: str
    colour: str
    needed: int
    allotted: int  # reserved for the unit, or built into it already
    free: int
    is_supplied: bool  # the cell's supplier delivers what is lacking

    @property
    def lacking(self) -> int:
        return max(0, self.needed - self.allotted - self.free)


def check_stock(
    design: Design, cell: str, recolour: Mapping[str, str], allotted: Mapping[str, int]
) -> list[Row]:
    needed: Counter[tuple[str, str]] = Counter()
    for row in design.parts_list:
        needed[row["part"], recolour.get(row["color"], row["color"])] += row["count"]
    lots = Lot.objects.filter(location__cell=cell, on_hand__gt=F("reserved")).order_by()
    free = dict(lots.values_list("item__sku").annotate(n=Sum(F("on_hand") - F("reserved"))))
    stocked = [part for part, colour in needed if not colour]
    names = dict(Item.objects.filter(sku__in=stocked).values_list("sku", "name"))
    has_supplier = BrickSupplier.objects.filter(location__cell=cell).exists()
    is_supplied = has_supplier and not design.is_mechanism
    return [
        Row(
            sku,
            names.get(sku, part),
            colour,
            n,
            allotted.get(sku, 0),
            free.get(sku, 0),
            is_supplied,
        )
        for (part, colour), n in needed.items()
        for sku in [brick_sku(part, colour) if colour else part]
    ]


def allotted_to(job: Job, part: str) -> Counter[str]:
    def by_sku(rows: QuerySet[Reservation] | QuerySet[Movement]) -> dict[str, int]:
        return dict(rows.order_by().values_list("lot__item__sku").annotate(n=Sum("quantity")))

    allotted = Counter(by_sku(job.reservations.filter(part=part)))
    allotted.subtract(by_sku(job.movements.filter(part=part, kind=Movement.Kind.ISSUE)))
    return allotted
