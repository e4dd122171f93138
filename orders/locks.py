"""The one way to lock.

1. A transaction that changes a cell's stock, jobs or commands first locks that cell, and several
   cells in the order of their slugs.
2. It then locks the order it changes. Never a cell after an order, and several orders by id.
3. It does no solving and talks to no device.

Stock belongs to one cell, so the cell's lock guards it too, and cells never wait for each other
except on an order that they share. SQLite has one writer at a time, which keeps the same promises.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from django.db import transaction

from orders.models import CellFeed, Job, Order


@contextmanager
def locked_cells(cells: Iterable[str]) -> Iterator[None]:
    with transaction.atomic():
        for cell in sorted(set(cells)):
            CellFeed.objects.select_for_update().get_or_create(cell=cell)
        yield


@contextmanager
def locked_order(order_id: int, more_cells: Iterable[str] = ()) -> Iterator[Order]:
    """The order as it now stands, with all of its cells locked."""
    with locked_cells([*cells_of(order_id), *more_cells]):
        yield Order.objects.select_for_update().get(pk=order_id)


@contextmanager
def locked_job(job: Job) -> Iterator[Job]:
    """The job as it now stands, with its cell and its order locked."""
    with locked_cells([job.cell]):
        yield Job.objects.select_for_update().select_related("order").get(pk=job.pk)


def cells_of(order_id: int) -> list[str]:
    jobs = Job.objects.filter(order=order_id)
    return list(jobs.order_by("cell").values_list("cell", flat=True).distinct())
