"""Items, stock and orders as tables that can be imported again."""

import json
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from django.db.models import Sum

from orders.imports.orders import label
from orders.models import Item, Lot, OrderLine, Priority, SheetImport
from orders.sheets.writing import Rows, Value


def _items() -> Iterator[Sequence[Value]]:
    for item in Item.objects.iterator():
        yield item.sku, item.name, item.unit, _json(item.attributes)


def _stock() -> Iterator[Sequence[Value]]:
    key = ["item__sku", "item__name", "location__cell", "location__station", "code", "item__unit"]
    heaps = Lot.objects.filter(on_hand__gt=0).order_by(*key).values_list(*key)
    for sku, name, cell, station, *rest in heaps.annotate(a=Sum("on_hand"), b=Sum("reserved")):
        yield sku, name, f"{cell}/{station}", *rest


def _orders() -> Iterator[Sequence[Value]]:
    lines = OrderLine.objects.filter(quantity__gt=0).order_by("order_id", "id")
    for line in lines.select_related("order__customer", "revision__product").iterator():
        order = line.order
        asked = (line.revision.product.slug, line.quantity, _json(line.options), order.due_at)
        state = (Priority(order.priority).name.lower(), order.status, order.customer.username)
        yield label(order), *asked, *state, order.placed_at, order.completed_at, order.pk


def _json(mapping: Any) -> str:
    return json.dumps(mapping, ensure_ascii=False, sort_keys=True) if mapping else ""


_ORDER_COLUMNS = [
    *("Order", "Product", "Quantity", "Options", "Due", "Priority", "Status", "Buyer"),
    *("Placed", "Completed", "Lotone id"),
]
EXPORTS: dict[str, tuple[Sequence[str], Callable[[], Rows]]] = {
    SheetImport.Kind.ITEMS: (["SKU", "Name", "Unit", "Attributes"], _items),
    SheetImport.Kind.STOCK: (
        ["SKU", "Name", "Location", "Lot", "Unit", "On hand", "Reserved"],
        _stock,
    ),
    SheetImport.Kind.ORDERS: (_ORDER_COLUMNS, _orders),
}
