"""One run: orders arrive at a cell in virtual time, and it is measured how they fare."""

from collections import Counter
from collections.abc import Callable, Sequence

from django.contrib.auth.models import User
from django.db.models import F, Max, Sum

from devices.forecast.virtual import VirtualFactory
from devices.forecast.what_if.answer import Run
from devices.models import SimulatedWork
from orders import placing, stock
from orders.lines import Line
from orders.models import Item, Job, Location, Lot, Order, Status
from planning.models import Cell

PATIENCE_S = 90 * 86_400  # after the last order, so that work which fails for ever is given up


class Rehearsal:
    def __init__(
        self, cell: Cell, buyer: User, on_finish: Callable[[], None] = lambda: None
    ) -> None:
        self.factory = VirtualFactory(cell.slug)
        self._cell, self._buyer, self._on_finish = cell, buyer, on_finish
        self._opening_stock = self._free_stock()
        self._placed_at: dict[int, float] = {}
        self._completed_at: dict[int, float] = {}
        self._last_unit_at = 0.0
        self._units = 0

    def run_to(self, moment: float) -> None:
        self.factory.run_until(self._take_note, moment)
        self.factory.clock.time = max(self.factory.clock.time, moment)

    def place(self, lines: Sequence[Line]) -> None:
        """The shelves are filled up first, so that a run measures the cell and not the buying."""
        for (item, location), lacking in (self._opening_stock - self._free_stock()).items():
            stock.receive(Item.objects.get(pk=item), Location.objects.get(pk=location), lacking)
        order = placing.place_order(self._buyer, lines).order
        self._placed_at[order.pk] = self.factory.clock.time

    def finish(self) -> Run:
        """Run until all is done, or nothing more can be."""
        self.factory.run_until(self._take_note, self.factory.clock.time + PATIENCE_S)
        first, last = min(self._placed_at.values()), max(self._placed_at.values())
        span_s = max(last, self._last_unit_at) - first
        return Run(
            orders=len(self._placed_at),
            lead_times_s=tuple(at - self._placed_at[pk] for pk, at in self._completed_at.items()),
            units=self._units,
            span_s=span_s,
            use=self._use(max(span_s, self._last_work_at() - first)),
            held_up=self._held_up(),
        )

    def _take_note(self) -> bool:
        """Never true, since only the clock or a standstill ends a run."""
        jobs = Job.objects.filter(order__in=self._placed_at, status=Status.COMPLETED)
        if (units := jobs.count()) > self._units:
            now = self._last_unit_at = self.factory.clock.time
            for _ in range(units - self._units):
                self._on_finish()
            self._units = units
            completed = Order.objects.filter(pk__in=self._placed_at, status=Status.COMPLETED)
            for order_id in completed.values_list("pk", flat=True):
                self._completed_at.setdefault(order_id, now)
        return False

    def _last_work_at(self) -> float:
        """Devices may go on with orders that are never finished."""
        return SimulatedWork.objects.aggregate(at=Max("ends_at"))["at"] or 0

    def _use(self, elapsed_s: float) -> dict[str, float]:
        assert self._cell.current
        commands = self._cell.commands.filter(job__order__in=self._placed_at).order_by()
        working = dict(commands.values_list("device").annotate(Sum("took_s")))
        devices = self._cell.current.layout.device
        return {name: (working.get(name) or 0) / (elapsed_s or 1) for name in devices}

    def _held_up(self) -> str:
        left = Job.objects.filter(order__in=self._placed_at.keys() - self._completed_at.keys())
        job = left.exclude(status=Status.CANCELLED).exclude(reason="").first()
        return job.reason if job else ""

    def _free_stock(self) -> Counter[tuple[int, int]]:
        lots = Lot.objects.filter(location__cell=self._cell.slug).order_by("item", "location")
        rows = lots.values_list("item", "location").annotate(left=Sum(F("on_hand") - F("reserved")))
        return Counter({(item, location): free for item, location, free in rows})
