"""Checks a cell as the engineer has edited it, and publishes it for new plans."""

from typing import Any

import networkx as nx
from django.db import transaction

from orders.errors import Refusal
from planning import kitting
from planning.models import Cell, CellRevision, Device, Node, parse_kitting
from planning.solvers import documents
from planning.solvers.rmdp.grounding import ground
from planning.solvers.rmdp.layout import Layout
from planning.solvers.rmdp.lifted import parse_domain
from planning.solvers.rmdp.situation import Part, Situation


@transaction.atomic
def publish(cell: Cell, author: str = "", note: str = "") -> CellRevision:
    """Make a revision if anything has changed. Jobs that are already planned keep theirs."""
    layout = _checked_layout(cell).model_dump(mode="json")
    domain = cell.domain.replace("\r\n", "\n").strip()  # a browser sends it back changed
    return revise(cell, layout, domain, author, note)


def revise(cell: Cell, layout: dict[str, Any], domain: str, author: str, note: str) -> CellRevision:
    """Put a checked layout and domain in use, whatever the draft says."""
    current = cell.current
    if not current or (current.layout_data, current.domain_text) != (layout, domain):
        number = cell.revisions.count() + 1
        current = cell.revisions.create(
            number=number, layout_data=layout, domain_text=domain, author=author, note=note
        )
        cell.current = current
        cell.save(update_fields=["current"])
    return current


def remove_device(device: Device) -> None:
    """Take it out of the draft. One that was ever published keeps its row and its connection."""
    if any(device.name in revision.layout.device for revision in device.cell.revisions.all()):
        Device.ever.filter(pk=device.pk).update(is_removed=True)
    else:
        device.delete()


def as_published(cell: Cell) -> Cell:
    """The cell with the draft's changes undone, in memory only. So too the next two."""
    if cell.current:
        cell.domain, cell.output = f"{cell.current.domain_text}\n", cell.current.layout.output
    return cell


def published_nodes(cell: Cell) -> list[Node]:
    if not cell.current:
        return list(cell.nodes.all())
    return [Node(cell=cell, **node) for node in cell.current.layout_data["nodes"]]


def published_devices(cell: Cell) -> list[Device]:
    return _devices_of(cell.current) if cell.current else list(cell.devices.all())


def _devices_of(revision: CellRevision) -> list[Device]:
    rows = {device.name: device for device in Device.ever.filter(cell=revision.cell)}
    devices = []
    for fields in revision.layout_data["devices"]:
        devices.append(rows.get(fields["name"]) or Device(cell=revision.cell))
        vars(devices[-1]).update(fields, is_removed=False)
    return devices


def _checked_layout(cell: Cell) -> Layout:
    try:
        layout = documents.validate(Layout, _layout_data(cell))
        if cell.kind == Cell.Kind.KITTING:
            kitting.check_layout(parse_kitting(cell.domain), layout)
        else:
            _check_tours(cell, layout)
    except documents.InputError as error:
        raise Refusal(f"{error}.") from None
    return layout


def _check_tours(cell: Cell, layout: Layout) -> None:
    # A trial part shows up mistakes that only appear when the domain meets this layout.
    trial = Situation(parts=(Part(name="part", station=layout.output),))
    ground(parse_domain(cell.domain), layout, trial)
    reachable = nx.node_connected_component(layout.floor, layout.output)
    if cut_off := [station for station in layout.stations if station not in reachable]:
        raise Refusal(f"No lane leads from {', '.join(cut_off)} to {layout.output}.")


def _layout_data(cell: Cell) -> dict[str, Any]:
    return {
        "nodes": list(cell.nodes.values("name", "label", "x", "y", "station", "capacity")),
        "lanes": list(cell.lanes.values_list("start", "end")),
        "devices": list(
            cell.devices.values("name", "label", "kind", "node", "speed", "offers", "experience")
        ),
        "output": cell.output,
    }
