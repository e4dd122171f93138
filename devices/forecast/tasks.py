"""The Celery task behind what-ifs and the figures. It may run twice, or be lost."""

from celery import shared_task

from devices.forecast.figures import days
from devices.forecast.what_if import asking, minding
from planning.models import Cell


@shared_task
def start_what_if() -> None:
    if what_if_id := asking.claim_next():
        minding.start_minder(what_if_id)


@shared_task
def count_days() -> None:
    for cell in Cell.objects.exclude(current=None):
        days.catch_up(cell)
