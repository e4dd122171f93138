"""Gives a machine to one part of one job at a time."""

from devices.execution.control import Control
from devices.models import Lease
from orders.models import Job


class Leases:
    """The cell's lease rows. Only the cell's executor writes them, so it may remember them."""

    def __init__(self, control: Control) -> None:
        self._control = control
        self._leases = {row.device: row for row in control.cell.leases.select_related("job")}
        self._just_freed: set[str] = set()

    def on(self, device: str) -> Lease | None:
        return self._leases.get(device)

    def of(self, job: Job) -> list[Lease]:
        return [lease for lease in self._leases.values() if lease.job_id == job.pk]

    def is_free(self, device: str) -> bool:
        return device not in self._leases and device not in self._just_freed

    def acquire(self, job: Job, part: str, device: str) -> None:
        with self._control.over_cell():
            lease = self._control.cell.leases.create(device=device, job=job, part=part)
        self._leases[device] = lease

    def release_part(self, job: Job, part: str) -> None:
        for lease in self.of(job):
            if lease.part == part:
                self.release(lease)

    def release(self, lease: Lease) -> None:
        with self._control.over_cell():
            lease.delete()
        del self._leases[lease.device]
        self._just_freed.add(lease.device)

    def begin_round(self) -> bool:
        """Offer freed machines only now, so that the jobs ask in order of rank. True if any."""
        freed, self._just_freed = self._just_freed, set()
        return bool(freed)
