"""Brings one cell's schedule up to date, and with it the dates of its orders. For workers."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from django.utils import timezone

from devices.forecast import promising
from devices.forecast.causes import Causes
from devices.forecast.chart import Chart
from devices.forecast.library import Library
from devices.forecast.load import Load, by_order
from devices.forecast.playout import Unit
from devices.forecast.promising import Outlook
from devices.forecast.sampling import Estimate, Forecaster
from devices.forecast.sequencing import Proposal, Sequencer
from devices.models import Schedule
from orders import locks
from orders.models import CellFeed, Job, Order, Status
from planning.models import Cell

SKETCHES_S, PLANS_S = 0.1, 3  # for finding operations. What is left over is found the next time


def reschedule(
    cell: Cell, search_s: float = 0, interrupted: Callable[[], bool] = lambda: False
) -> None:
    """The rules' answer is published first. CP-SAT then has `search_s`, if there is a choice."""
    seen = CellFeed.objects.filter(cell=cell.slug).values_list("last_seq", flat=True).first()
    row, _ = Schedule.objects.update_or_create(cell=cell, defaults={"seen_seq": seen or 0})
    promising.keep_score(cell)
    load = Load(cell, Library(SKETCHES_S, PLANS_S))
    load.library.save()
    orders = _orders(load)
    if not load.units:
        _save(row, load, Chart.model_validate(row.chart).renewed(load, (), None), {}, {})
        promising.tell_orders(load, orders, ())
        return
    forecaster = Forecaster(load)
    sequencer = Sequencer(forecaster, orders)
    _publish(row, forecaster, best := sequencer.by_rule(), orders)
    if search_s and sequencer.has_choices(best) and not interrupted():
        Schedule.objects.filter(pk=row.pk).update(searched_at=timezone.now())
        if (better := sequencer.by_search(best, search_s, interrupted)) is not best:
            _publish(row, forecaster, better, _orders(load))


def _orders(load: Load) -> dict[int, Order]:
    """Those that are open in the cell, and any that has closed since its load was read."""
    jobs = Job.objects.filter(cell=load.cell.slug, status__in=Status.open())
    orders = Order.objects.filter(pk__in=jobs.values("order")).in_bulk()
    return orders | Order.objects.in_bulk({unit.order for unit in load.units} - orders.keys())


def _publish(
    row: Schedule, forecaster: Forecaster, chosen: Proposal, orders: Mapping[int, Order]
) -> None:
    load = forecaster.load
    _rerank(load, chosen.units)
    load.machines = dict(chosen.machines)
    causes, units = Causes(load, chosen.playout), by_order(chosen.units)
    estimates = forecaster.estimates(chosen.units, units)
    outlooks = {
        str(pk): _outlook(load, estimate, causes, units[pk]) for pk, estimate in estimates.items()
    }
    machines: dict[str, dict[str, str]] = defaultdict(dict)
    for (job, part), machine in load.machines.items():
        machines[str(job)][part] = machine
    unplanned = {pk for pk in units if orders[pk].status in (Status.RECEIVED, Status.PLANNING)}
    bookings = [each for each in chosen.playout.bookings if each.unit.order not in unplanned]
    chart = Chart.model_validate(row.chart).renewed(load, bookings, causes)
    _save(row, load, chart, machines, outlooks)
    promising.tell_orders(load, orders, promising.note_forecasts(load, orders, estimates))


def _outlook(load: Load, estimate: Estimate, causes: Causes, units: Sequence[Unit]) -> dict:
    constraint = causes.constraint_of(units).in_words(load.layout)
    median, p90 = map(load.timeline.date, estimate[:2])
    return Outlook(median=median, p90=p90, constraint=constraint).model_dump(mode="json")


def _save(row: Schedule, load: Load, chart: Chart, machines: dict, outlooks: dict) -> None:
    row.chart, row.machines, row.outlooks = chart.model_dump(mode="json"), machines, outlooks
    row.made_at = load.timeline.origin
    row.save(update_fields=["chart", "machines", "outlooks", "made_at"])


def _rerank(load: Load, sequence: Sequence[Unit]) -> None:
    """The executor goes by rank, so the jobs swap ranks. Later orders then still come later."""
    jobs = Job.objects.filter(cell=load.cell.slug, status__in=Status.open())
    wanted, rank = {}, -math.inf
    for place, unit in zip(load.units, sequence, strict=True):
        wanted[unit.job] = rank = max(rank + 1, place.rank)
    with locks.locked_cells([load.cell.slug]):
        rows = list(jobs.order_by("rank", "id").values_list("id", "rank", "order__priority"))
        priorities = {unit.job: unit.priority for unit in sequence}
        rows = [row for row in rows if priorities.get(row[0]) == row[2]]  # or it has just changed
        if [pk for pk, _, _ in rows] != sorted((pk for pk, _, _ in rows), key=wanted.__getitem__):
            moved = [Job(pk=pk, rank=int(wanted[pk])) for pk, old, _ in rows if old != wanted[pk]]
            Job.objects.bulk_update(moved, ["rank"], batch_size=200)
