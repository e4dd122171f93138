"""Says when some lines would be ready if they were ordered now. It stores and reserves nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from devices.forecast.library import Library
from devices.forecast.load import Load
from devices.forecast.operations import Operations
from devices.forecast.sampling import Forecaster
from orders import reserving
from orders.lines import Line, check_lines
from orders.models import Job, Order, OrderLine, Priority, Reservation
from planning.models import Cell
from planning.planner import NoPlan
from planning.solvers.outcome import Status

DERIVING_S = 0.3  # for the lines, and half as much for open jobs that no worker has seen yet
NEW = 0  # the number of the order that is quoted


@dataclass(frozen=True)
class Quote:
    """Either both dates, or the reason why there are none."""

    median: datetime | None = None  # half of such orders are ready by then
    p90: datetime | None = None  # and nine in ten by then
    reason: str = ""


def quote(buyer: User, lines: Sequence[Line], priority: int = Priority.NORMAL) -> Quote:
    """Raises `Refusal` for lines that could not be ordered."""
    checked = check_lines(lines, buyer)
    jobs = [
        Job(line=line, cell=line.revision.product.cell)
        for line in checked
        for _ in range(line.quantity)
    ]
    shelves = reserving.pick(jobs)
    if shortage := reserving.shortage(shelves):
        return Quote(
            reason=_("%(short)s A date follows once it has come in.") % {"short": shortage}
        )
    held: dict[int, list[Reservation]] = {id(job): [] for job in jobs}
    for reservation in (each for cell in shelves for each in cell.reservations):
        held[id(reservation.job)].append(reservation)
    try:
        dates = [
            _dates(
                cell.cell, [(j.line, held[id(j)]) for j in jobs if j.cell == cell.cell], priority
            )
            for cell in shelves
        ]
    except NoPlan as failure:
        if failure.status is Status.TIMEOUT:
            return Quote(reason=_("It takes longer to plan. A date follows just after the order."))
        return Quote(reason=_("It cannot be made: %(cause)s.") % {"cause": failure})
    return Quote(*map(max, zip(*dates, strict=True)))


Wanted = Sequence[tuple[OrderLine, Sequence[Reservation]]]


def _dates(slug: str, wanted: Wanted, priority: int) -> tuple[datetime, datetime]:
    cell = Cell.objects.select_related("current").filter(slug=slug).exclude(current=None).first()
    if not cell:
        raise NoPlan(Status.INFEASIBLE, _("there is no cell named %(slug)s") % {"slug": slug})
    operations = _operations(cell, wanted)
    load = Load(cell, Library(DERIVING_S / 2))
    newest = Order.objects.order_by("-id").values_list("pk", flat=True).first() or 0
    rank = Order(pk=newest + 1, priority=priority).rank
    new = [load.new_unit(each, order=NEW, priority=priority, rank=rank) for each in operations]
    units = sorted([*load.units, *new], key=lambda unit: unit.rank)
    estimate = Forecaster(load).estimates(units, [NEW])[NEW]
    return load.timeline.date(estimate.median), load.timeline.date(estimate.p90)


def _operations(cell: Cell, wanted: Wanted) -> list[Operations]:
    """The units of a line differ only where a shelf runs out between them."""
    assert cell.current
    library, operations = Library(DERIVING_S), []
    for _key, group in groupby(wanted, lambda w: (id(w[0]), [r.lot.item_id for r in w[1]])):
        alike = list(group)
        operations += [library.of_line(cell.current, *alike[0])] * len(alike)
    return operations
