"""The demo factory. It is data like any engineer's, entered through the same functions."""

from pathlib import Path
from typing import Any

import yaml
from django.core.files.base import ContentFile

from devices.adapters import SIMULATED
from devices.models import Component, SimulatedCell, SimulatedKitting
from orders import catalogue, designs, stock
from orders.models import BrickSupplier, Item, Location, Product
from planning import cells
from planning.models import Cell

HERE = Path(__file__).parent


def load_demo() -> None:
    _load_catalogue(_load_cell(**_read("cell.yaml")), _read("catalogue.yaml"))
    _load_catalogue(_load_cell(**_read("kitting-cell.yaml")), _read("kitting-catalogue.yaml"))


def _load_catalogue(cell: Cell, data: dict[str, Any]) -> None:
    for product in data["products"]:
        _load_product(cell, **product)
    for station, items in data["stock"].items():
        location = Location.objects.create(cell=cell.slug, station=station)
        for item in items:
            quantity = item.pop("quantity")
            stock.book_receipt(
                Item.objects.create(**item), location, quantity, code="", by="Opening stock"
            )
    if supplier := data.get("brick_supplier"):
        location = Location.objects.get(cell=cell.slug, station=supplier["station"])
        BrickSupplier.objects.create(name=supplier["name"], location=location)


def _read(name: str) -> Any:
    return yaml.safe_load((HERE / name).read_bytes())


def _load_cell(nodes: list, lanes: list, devices: list, simulation: dict, **fields: Any) -> Cell:
    domain, conditions = HERE / fields.pop("domain"), fields.pop("conditions", None)
    cell = Cell.objects.create(domain=domain.read_text("utf-8"), **fields)
    for node in nodes:
        cell.nodes.create(**node)
    for start, end in lanes:
        cell.lanes.create(start=start, end=end)
    for entry in devices:
        model, adapter = entry.pop("simulation", {}), entry.pop("adapter", SIMULATED)
        device = cell.devices.create(**entry)
        Component.objects.create(device=device, adapter=adapter, settings=model)
    SimulatedCell.objects.create(cell=cell, **simulation)
    if conditions:
        SimulatedKitting.objects.create(cell=cell, conditions=conditions)
    cells.publish(cell)
    return cell


def _load_product(cell: Cell, options: list, parts: list, **fields: Any) -> None:
    rules = fields.pop("rules", ())
    price, price_per_brick = fields.pop("price", None), fields.pop("price_per_brick", 0)
    revision = catalogue.draft(Product.objects.create(cell=cell.slug, **fields))
    revision.price, revision.price_per_brick = price, price_per_brick
    for rule in rules:
        revision.rules.create(**rule)
    for option in options:
        revision.options.create(**option)
    for part in parts:
        if name := part.get("design"):
            file = ContentFile((HERE / name).read_bytes(), name)
            part["design"] = designs.upload_design(file, owner=None)
        revision.parts.create(**part)
    catalogue.publish(revision)
