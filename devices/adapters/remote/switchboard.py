"""A cell's lasting connections, and the wires between their data ports."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import partial
from typing import Any, ClassVar

from devices.adapters.remote.driver import RemoteKind, Site
from devices.adapters.remote.link import Link
from devices.models.component import Reachable
from devices.telemetry import Telemetry
from planning.models import Cell
from planning.solvers.documents import validate


class Switchboard:
    _open: ClassVar[dict[int, "Switchboard"]] = {}

    def __init__(self, cell: Cell) -> None:
        """Takes the place of any that this process had for the cell."""
        self.hang_up(cell.pk)
        self._open[cell.pk] = self
        self._links: dict[str, tuple[object, Link]] = {}
        self._wires: dict[tuple[str, str], list[tuple[str, str]]] = {}
        self._telemetry = Telemetry(cell.slug)

    @classmethod
    def hang_up(cls, cell_id: int) -> None:
        if board := cls._open.pop(cell_id, None):
            board.keep_only(())
            board._telemetry.close()

    def link(self, name: str, kind: RemoteKind, row: Reachable, site: Site) -> Link:
        """The same one for as long as the row names the same connection. Raises `InputError`."""
        identity = (kind, row.connection, row.secrets)
        if name in self._links and self._links[name][0] == identity:
            (link := self._links[name][1]).site.update(site)
            return link
        self._drop(name)
        settings = validate(kind.settings, row.connection | row.unseal())
        site.emit = partial(self._emit, name)
        self._links[name] = identity, (link := Link(kind.driver, settings, site))
        return link

    def keep_only(self, names: Collection[str]) -> None:
        for name in self._links.keys() - set(names):
            self._drop(name)

    def rewire(self, wires: Iterable[tuple[str, str, str, str]]) -> None:
        targets = defaultdict(list)
        for source, out_port, target, in_port in wires:
            targets[source, out_port].append((target, in_port))
        self._wires = dict(targets)

    def _drop(self, name: str) -> None:
        if name in self._links:
            self._links.pop(name)[1].close()
            self._telemetry.forget(name)

    def _emit(self, device: str, port: str, value: Any) -> None:
        """On the background loop, for every sample."""
        self._telemetry.note(device, port, value)
        for target, in_port in self._wires.get((device, port), ()):
            if value is not None and (entry := self._links.get(target)):
                entry[1].feed(in_port, value)
