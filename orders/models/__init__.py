from orders.models.audit import AuditEntry
from orders.models.catalogue import Design, Option, Part, Picture, Product, ProductRevision, Rule
from orders.models.event import CellFeed, Event
from orders.models.order import Hold, Job, Order, OrderLine, Priority, Scrap, Status
from orders.models.stock import BrickSupplier, Item, Location, Lot, Movement, Reservation
from orders.models.token import ApiToken

__all__ = [
    "ApiToken",
    "AuditEntry",
    "BrickSupplier",
    "CellFeed",
    "Design",
    "Event",
    "Hold",
    "Item",
    "Job",
    "Location",
    "Lot",
    "Movement",
    "Option",
    "Order",
    "OrderLine",
    "Part",
    "Picture",
    "Priority",
    "Product",
    "ProductRevision",
    "Reservation",
    "Rule",
    "Scrap",
    "Status",
]
