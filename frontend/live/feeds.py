"""What a socket can follow: a cell or an order.

A snapshot is read under the lock that every writer of the feed's events holds, so it shows exactly
the events up to its `seq`.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Protocol

from django.db.models import F

from devices.telemetry import cell_group
from frontend.live import publishing
from frontend.state import alarms, floor, history
from orders import discretion, locks, roles
from orders.models import Event, Job, Order, Status

BATCH = 500
TOLD = ("text", "reason")
ALARM_FIELDS = ("id", "kind", "text", "job", "choices", "taken_by", "answer")

Data = dict[str, Any]


class Feed(Protocol):
    @property
    def group(self) -> str: ...

    def admits(self, visitor: roles.Visitor) -> bool: ...

    def snapshot(self) -> Data: ...

    def events_after(self, seq: int) -> list[Data]:
        """The next events in order, at most `BATCH` of them."""


@dataclass(frozen=True)
class CellFeed:
    slug: str

    @property
    def group(self) -> str:
        return cell_group(self.slug)

    def admits(self, visitor: roles.Visitor) -> bool:
        cells = floor.published_cells().filter(slug=self.slug)
        return roles.has_role(visitor, roles.SHOP_FLOOR) and cells.exists()

    def snapshot(self) -> Data:
        jobs = Job.objects.filter(cell=self.slug, status__in=Status.open())
        orders = Order.objects.filter(pk__in=jobs.values("order")).order_by("id")
        with locks.locked_cells([self.slug]):
            cell = floor.published_cells().get(slug=self.slug)
            state = floor.read_floor(cell)
            return {
                "seq": history.last_seq(self.slug),
                "cell": {
                    "slug": cell.slug,
                    "name": cell.name,
                    "simulated": state.is_simulated,
                    "paused": state.is_paused,
                },
                "layout": state.layout.model_dump(exclude={"devices"}),
                "devices": [asdict(device) for device in state.devices],
                "parts": [asdict(piece) for piece in state.pieces],
                "orders": list(orders.values("id", "status", "reason", "priority")),
                "alarms": list(alarms.open_alarms(cell).values(*ALARM_FIELDS)),
            }

    def events_after(self, seq: int) -> list[Data]:
        events = Event.objects.filter(cell=self.slug, cell_seq__gt=seq).order_by("cell_seq")
        return [{"seq": event.cell_seq, **event.to_data()} for event in events[:BATCH]]


@dataclass(frozen=True)
class OrderFeed:
    """Its buyer and the staff share it, so it says only what a buyer may know."""

    order_id: int

    @property
    def group(self) -> str:
        return publishing.order_group(self.order_id)

    def admits(self, visitor: roles.Visitor) -> bool:
        return Order.objects.visible_to(visitor).filter(pk=self.order_id).exists()

    def snapshot(self) -> Data:
        with locks.locked_order(self.order_id) as order:
            product = F("revision__product__slug")
            lines = order.lines.filter(quantity__gt=0)
            jobs = order.jobs.values(
                "id",
                "line",
                "cell",
                "status",
                "reason",
                "replaces",
                "serial",
                facts=F("run__facts"),
            )
            return {
                "seq": order.last_seq,
                "order": self._discreet(
                    {"id": order.pk, "status": order.status, "reason": order.reason}
                ),
                "lines": list(lines.values("id", "quantity", "options", product=product)),
                "jobs": [self._discreet(job) for job in jobs],
            }

    def events_after(self, seq: int) -> list[Data]:
        events = Event.objects.filter(order=self.order_id, order_seq__gt=seq).order_by("order_seq")
        return [{"seq": e.order_seq, **self._discreet(e.to_data())} for e in events[:BATCH]]

    def _discreet(self, data: Mapping[str, Any]) -> Data:
        told = {k: discretion.for_buyer(data[k], self.order_id) for k in TOLD if data.get(k)}
        return {**data, **told} | ({"data": self._discreet(data["data"])} if "data" in data else {})
