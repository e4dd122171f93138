"""What a factory file holds. A test fails for any model or field that is not named here."""

from devices.factory_file import connections, special
from devices.factory_file.entries import Entry, File, Many, One, Reference, Section, Upload, Value
from devices.factory_file.meshes import MeshFile
from devices.models import CellCalendar, Component, Maintenance, SimulatedCell, SimulatedKitting
from devices.simulation.kitting.supply import Conditions
from devices.simulation.model import read_model
from orders import designs
from orders.models import Item, ItemCode, Option, Part, Product, ProductRevision, Rule
from planning.models import Area, Cell, Device, Mesh, Node
from planning.solvers import documents

ITEM = Section(Item, "sku", "name", "unit", "attributes", key=["sku"])

AREA = Section(Area, "name", "radius_mm", "stepover_mm", "faces", key=["name"])

MESH = Section(Mesh, "name", "units", MeshFile(), Many("areas", AREA, parent="mesh"), key=["name"])

OPTION = Section(Option, "name", "label", "kind", "choices", "default", "surcharges", key=["name"])

RULE = Section(Rule, "name", "when", "then")

PART = Section(
    Part,
    "name",
    "joins",
    "wanted",
    "sources",
    Upload("design", designs.read_design, owner=None),
    "design_option",
    "recolour",
    "area",
    "width_mm",
    "height_mm",
    key=["name"],
)

REVISION = Section(
    ProductRevision,
    "price",
    "price_per_brick",
    Many("options", OPTION, parent="revision"),
    Many("rules", RULE, parent="revision"),
    Many("parts", PART, parent="revision"),
    left_out=["product", "number", "published_at", "author", "note"],
)

PRODUCT = Section(
    Product,
    "slug",
    "name",
    "description",
    "on_sale",
    special.Photograph(),
    special.Revision(REVISION),
    Many("gcode", connections.PROGRAM, parent="product"),
    key=["slug"],
    left_out=["cell", "current"],
)

NODE = Section(Node, "name", "label", "x", "y", "station", "capacity", key=["name"])

COMPONENT = Section(
    Component,
    connections.Adapter("adapter"),
    connections.Connection(),
    Value("settings", key="simulation"),
    left_out=["secrets", "fault", "ports", "seen_at"],
    check=lambda component: read_model(component.settings),
)

DEVICE = Section(
    Device,
    "name",
    "label",
    "kind",
    "node",
    "speed",
    "offers",
    "experience",
    One(COMPONENT, parent="device", always=True),
    key=["name"],
    left_out=["is_removed"],
)

SIMULATION = Section(
    SimulatedCell,
    "operator_delay_s",
    left_out=["speed", "clock_set_to", "clock_set_at", "highest_lease"],
)

KITTING_SIMULATION = Section(
    SimulatedKitting,
    "conditions",
    left_out=["world", "last_movement"],
    check=lambda row: documents.validate(Conditions, row.conditions),
)

CALENDAR = Section(
    CellCalendar,
    "time_zone",
    *("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"),
    "holidays",
    "unattended",
)

MAINTENANCE = Section(Maintenance, "device", "starts_at", "ends_at", "note")

CELL = Section(
    Cell,
    "slug",
    "name",
    "kind",
    "output",
    "max_open_jobs",
    "max_tour_jobs",
    "engine",
    File("domain", "{0.slug}-domain.yaml"),
    special.Nodes("nodes", NODE, parent="cell"),
    special.Lanes(),
    special.Devices("devices", DEVICE, parent="cell"),
    connections.Wires("data_ports", connections.WIRE),
    connections.Brokers("brokers", connections.BROKER, parent="cell"),
    One(connections.VEHICLE_MAP, parent="cell"),
    One(SIMULATION, parent="cell", key="simulation"),
    One(KITTING_SIMULATION, parent="cell"),
    One(CALENDAR, parent="cell", key="calendar"),
    Many("maintenance", MAINTENANCE, parent="cell"),
    special.Publication(),
    special.Products("products", PRODUCT),
    special.Stock(ITEM),
    special.Supplier(),
    key=["slug"],
    left_out=["current"],
)

ITEM_CODE = Section(ItemCode, "code", Reference("product", by="slug"), "options", key=["code"])

FACTORY: list[Entry] = [
    Many("items", ITEM),
    Many("meshes", MESH),
    special.Cells("cells", CELL),
    Many("item_codes", ITEM_CODE),
]

# What happened in a factory, who may use it, and the links that rest on a secret.
LEFT_OUT = {
    "devices.Alarm",
    "devices.Announcement",
    "devices.CellState",
    "devices.Command",
    "devices.CountedDay",
    "devices.Executor",
    "devices.KittingRecord",
    "devices.LearningCell",
    "devices.Lease",
    "devices.Outage",
    "devices.PlanOperations",
    "devices.Promise",
    "devices.Run",
    "devices.Schedule",
    "devices.SimulatedBrick",
    "devices.SimulatedThing",
    "devices.SimulatedWork",
    "devices.WhatIf",
    "orders.ApiToken",
    "orders.Attempt",
    "orders.AuditEntry",
    "orders.CellFeed",
    "orders.Delivery",
    "orders.ErpnextSite",
    "orders.Event",
    "orders.IncomingOrder",
    "orders.Job",
    "orders.Letter",
    "orders.LetterCursor",
    "orders.Lot",
    "orders.Movement",
    "orders.Order",
    "orders.OrderLine",
    "orders.Reservation",
    "orders.Scrap",
    "orders.SheetImport",
    "orders.StoredAnswer",
    "orders.Webhook",
    "planning.ArmPath",
    "planning.Assignment",
    "planning.CellRevision",
    "planning.DesignPlan",
    "planning.GlobalPlan",
    "planning.Plan",
    "planning.Question",
    "planning.TaskPlan",
    "planning.ToolPath",
    "planning.Trial",
}
