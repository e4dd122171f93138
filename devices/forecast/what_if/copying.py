"""Copies a cell as it is published, with a simulated device in place of each real one."""

import statistics
from typing import Any

from django.contrib.auth.models import User
from django.core.files.base import ContentFile

from devices import factory_file
from devices.adapters import PERSON, SIMULATED
from devices.forecast.what_if.question import Basket, Question, Wish
from devices.ports import FAILED, SCRAPPED
from devices.simulation.derived import derive
from devices.simulation.model import Function, read_model
from orders import designs
from orders.lines import Line
from orders.models import Design, Option
from planning.models import Cell, CellRevision
from planning.solvers.rmdp.layout import Device, Layout
from planning.solvers.rmdp.lifted import DONE

OPERATOR_DELAY_S = 300  # where the cell has no simulated operator of its own
# A run counts hours of opening, and its devices are connected to nothing.
_NOT_COPIED = ("calendar", "maintenance", "data_ports", "brokers")

Data = dict[str, Any]


def take_copy(cell: Cell, question: Question) -> Data:
    """Plain data, with no device's address in it."""
    assert cell.current, "only a published cell can be asked about"
    factory = factory_file.dump()
    whole = next(entry for entry in factory["cells"] if entry["slug"] == cell.slug)
    entry = {key: value for key, value in whole.items() if key not in _NOT_COPIED}
    entry["devices"] = [_simulated(cell.current, device) for device in entry["devices"]]
    if entry.setdefault("simulation", {}).get("operator_delay_s") is None:
        entry["simulation"]["operator_delay_s"] = OPERATOR_DELAY_S
    if cell.kind == Cell.Kind.KITTING:
        entry.setdefault("conditions", {"odds": cell.current.kitting.odds.model_dump()})
    wishes = [wish for basket in question.mix for wish in basket.lines]
    wanted = Design.objects.filter(pk__in=[w.options[o] for w in wishes for o in _uploads(w)])
    uploads = {design.pk: [design.name, bytes(design.file)] for design in wanted}
    return {"factory": _narrowed(factory, entry), "uploads": uploads}


def _narrowed(factory: Data, cell: Data) -> Data:
    """Item codes may name other cells' products, and G-code is large and never simulated."""
    products = [product for each in factory["cells"] for product in each.get("products", ())]
    gcode = {program["file"] for product in products for program in product.pop("gcode", ())}
    files = {name: content for name, content in factory["files"].items() if name not in gcode}
    return factory | {"cells": [cell], "item_codes": [], "files": files}


class Copy:
    """Stores what `take_copy` gave, in the sandbox's empty database."""

    def __init__(self, data: Data) -> None:
        factory_file.load(data["factory"])
        self.buyer = User.objects.create_superuser("what-if")
        self._designs = {
            original: designs.upload_design(ContentFile(file, name), self.buyer).pk
            for original, (name, file) in data["uploads"].items()
        }

    def lines(self, basket: Basket) -> list[Line]:
        return [Line(wish.product, wish.quantity, self._options(wish)) for wish in basket.lines]

    def _options(self, wish: Wish) -> Data:
        return wish.options | {o: self._designs.get(wish.options[o]) for o in _uploads(wish)}


def _uploads(wish: Wish) -> list[str]:
    """The options whose value is the id of a customer's design."""
    options = Option.objects.filter(revision__product__slug=wish.product, kind=Option.Kind.DESIGN)
    return sorted(wish.options.keys() & set(options.values_list("name", flat=True)))


def _simulated(revision: CellRevision, entry: Data) -> Data:
    plain = {key: value for key, value in entry.items() if key in Device.model_fields}
    adapter, model = entry.get("adapter", SIMULATED), entry.get("simulation", {})
    if adapter in (SIMULATED, PERSON):
        return plain | {"adapter": adapter, "simulation": model}
    if revision.cell.kind == Cell.Kind.TOURS:
        device = revision.layout.device[entry["name"]]
        functions = derive(revision.domain, device) | read_model(model)
        model = {n: _as_learned(revision.layout, device, n, f) for n, f in functions.items()}
    return plain | {"adapter": SIMULATED, "simulation": model}


def _as_learned(layout: Layout, device: Device, name: str, function: Function) -> Data:
    """A real device behaves in the copy as its published experience says."""
    known, failure, scrap = device.experience_of(name), function.failure, function.scrap
    odds = known.odds({DONE: 1 - failure - scrap, FAILED: failure, SCRAPPED: scrap})
    pace = device.pace(name, function.seconds)
    # The simulator adds the driving at the stated speed, so `seconds` takes the whole difference.
    driving_s = _mean_lane_m(layout) / device.speed if function.does == "drive" else 0
    return function.model_dump(mode="json", exclude_defaults=True) | {
        "seconds": max(0.1, pace * (function.seconds + driving_s) - driving_s),
        "failure": max(0, 1 - odds[DONE] - odds[SCRAPPED]),
        "scrap": odds[SCRAPPED],
    }


def _mean_lane_m(layout: Layout) -> float:
    return statistics.fmean([layout.metres(*lane) for lane in layout.lanes] or [0])
