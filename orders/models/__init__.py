from orders.models.audit import AuditEntry
from orders.models.catalogue import Design, Option, Part, Picture, Product, ProductRevision, Rule
from orders.models.event import CellFeed, Event
from orders.models.incoming import ErpnextSite, IncomingOrder, ItemCode
from orders.models.letter import Letter, LetterCursor
from orders.models.order import Hold, Job, Order, OrderLine, Priority, Scrap, Status
from orders.models.sheet import SheetImport
from orders.models.stock import BrickSupplier, Item, Location, Lot, Movement, Reservation
from orders.models.token import ApiToken, Scope, StoredAnswer
from orders.models.webhook import Attempt, Delivery, Webhook

__all__ = [
    "ApiToken",
    "Attempt",
    "AuditEntry",
    "BrickSupplier",
    "CellFeed",
    "Delivery",
    "Design",
    "ErpnextSite",
    "Event",
    "Hold",
    "IncomingOrder",
    "Item",
    "ItemCode",
    "Job",
    "Letter",
    "LetterCursor",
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
    "Scope",
    "Scrap",
    "SheetImport",
    "Status",
    "StoredAnswer",
    "Webhook",
]
