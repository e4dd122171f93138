"""Gives a job devices to itself."""

from collections.abc import Collection

from devices.execution.control import Control
from devices.models import Lease
from orders.models import Job


class Leases:
    """The cell's lease rows. Only the cell's executor writes them, so it may remember them."""

    def __init__(self, control: Control) -> None:
        self._control = control
        self._holders = {row.device: row.job for row in control.cell.leases.select_related("job")}

    def holder(self, device: str) -> Job | None:
        return self._holders.get(device)

    def acquire(self, job: Job, devices: Collection[str]) -> str | None:
        """Take all the devices or none, which rules out deadlock. Returns one that is taken."""
        if taken := next((d for d in devices if self._holders.get(d, job) != job), None):
            return taken
        if new := [device for device in devices if device not in self._holders]:
            with self._control.over_cell() as state:
                Lease.objects.bulk_create(Lease(cell_id=state.pk, device=d, job=job) for d in new)
            self._holders |= dict.fromkeys(new, job)
        return None

    def held_by(self, job: Job) -> set[str]:
        return {device for device, holder in self._holders.items() if holder == job}

    def release(self, job: Job, devices: Collection[str]) -> None:
        if held := self.held_by(job) & set(devices):
            with self._control.over_cell():
                job.leases.filter(device__in=held).delete()
            for device in held:
                del self._holders[device]
