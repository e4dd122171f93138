"""Keeps the record of when each device was down, from which its availability follows."""

from django.utils import timezone

from devices.execution.floor import Floor
from devices.models import Outage


def note_outages(floor: Floor) -> None:
    cell, now = floor.control.cell, timezone.now()
    down = set(filter(floor.trouble, floor.layout.device))
    ongoing = cell.outages.filter(ended_at=None)
    known = set(ongoing.values_list("device", flat=True))
    if down != known:
        with floor.control.over_cell():
            ongoing.exclude(device__in=down).update(ended_at=now)
            begun = (Outage(cell=cell, device=name, began_at=now) for name in down - known)
            Outage.objects.bulk_create(begun)
