"""Reads from the database what drivers need to know of their cell."""

from functools import cached_property
from typing import Any

from devices.adapters.remote.driver import Site
from devices.models import CellState, Component, VehicleMap
from devices.simulation.derived import model_of
from planning.models import Cell


class Sites:
    """Reads each table at most once, however many devices there are."""

    def __init__(self, cell: Cell) -> None:
        self._cell = cell

    def of(self, component: Component) -> Site:
        layout = self._cell.current.layout if self._cell.current else None
        return Site(layout, model_of(component), self._vehicle_map, self._is_paused)

    @cached_property
    def _vehicle_map(self) -> dict[str, Any]:
        names = VehicleMap.objects.filter(cell=self._cell).values_list("names", flat=True)
        return names.first() or {}

    @cached_property
    def _is_paused(self) -> bool:
        return CellState.objects.filter(cell=self._cell, paused=True).exists()
