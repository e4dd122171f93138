"""The RAE agenda of one cell: a refinement stack for each job that has been let in."""

import logging
from dataclasses import dataclass

from django.db import DatabaseError

from devices.execution.components import Components
from devices.execution.control import Control, Deposed
from devices.execution.dispatch import Dispatcher
from devices.execution.leases import Leases
from devices.execution.methods import Floor, JobMethods
from devices.models import Run
from devices.ports import Clock
from orders import events, lifecycle, stock
from orders.models import Job, Status
from planning.models import Plan
from planning.solvers.acting import Stack

logger = logging.getLogger(__name__)


@dataclass
class _Entry:
    job: Job
    stack: Stack
    stopping: bool


class Agenda:
    """Everything here can be rebuilt from the database, so after any error make a new one."""

    def __init__(self, control: Control, clock: Clock) -> None:
        self._control, self._cell = control, control.cell
        components = Components(control, clock)
        dispatcher = Dispatcher(control, components, clock)
        self._floor = Floor(control, components, Leases(control), dispatcher)
        self._entries: dict[int, _Entry] = {}
        self.survey()

    @property
    def is_idle(self) -> bool:
        return not self._entries

    def survey(self) -> None:
        """Take up changes to the cell, and check on its devices."""
        self._cell.refresh_from_db(fields=["current", "max_open_jobs"])
        self._floor.components.survey()

    def tick(self) -> None:
        """One round of RAE: hear the devices, take in new tasks, and progress every stack."""
        self._floor.dispatcher.poll()
        open_jobs = list(Job.objects.filter(cell=self._cell.slug, run__is_open=True))
        for job in open_jobs + self._admit(len(open_jobs)):
            if entry := self._entry(job):
                self._progress(entry)

    def _admit(self, open_jobs: int) -> list[Job]:
        room = max(0, self._cell.max_open_jobs - open_jobs)
        queue = Job.objects.filter(cell=self._cell.slug, status=Status.QUEUED, run=None)
        admitted = list(queue[:room])
        for job in admitted:
            facts = _plan_of(job).routing.initial_facts()
            with self._control.over_cell():
                Run.objects.create(job=job, facts=facts)
        return admitted

    def _entry(self, job: Job) -> _Entry | None:
        """The stack that suits the job's status. A blocked job has none, but keeps its devices."""
        if job.status == Status.BLOCKED:
            self._entries.pop(job.pk, None)
            return None
        stopping = job.status == Status.CANCELLED
        entry = self._entries.get(job.pk)
        if not entry or entry.stopping != stopping:
            methods = JobMethods(self._floor, job, _plan_of(job))
            stack = Stack(methods.stop() if stopping else methods.produce(), self._floor.dispatcher)
            entry = self._entries[job.pk] = _Entry(job, stack, stopping)
        entry.job = job
        return entry

    def _progress(self, entry: _Entry) -> None:
        try:
            entry.stack.progress()
        except (Deposed, DatabaseError):
            raise
        except Exception as error:  # one bad job must not stop the cell
            logger.exception("%s broke down", entry.job)
            self._end(entry, f"the executor broke down ({error})")
            return
        if entry.stack.finished:
            self._end(entry, str(entry.stack.failure or ""))
        elif not entry.stopping and entry.stack.waiting_for != entry.job.reason:
            with self._control.over_job(entry.job) as job:
                lifecycle.note_wait(job, entry.stack.waiting_for)

    def _end(self, entry: _Entry, failure: str) -> None:
        del self._entries[entry.job.pk]
        with self._control.over_job(entry.job) as job:
            if entry.stopping:
                text = f"{job} has stopped" + (f", and needs tidying: {failure}" if failure else "")
                events.record_job(job, "job.stopped", text)
                self._close(job)
            elif job.status == Status.CANCELLED:
                pass  # the next round stops it
            elif failure:
                lifecycle.move_job(job, Status.BLOCKED, f"Gave up on this step. {failure}.")
            else:
                if job.status == Status.QUEUED:  # it lay ready at the output
                    lifecycle.move_job(job, Status.IN_PRODUCTION)
                for part in _plan_of(job).routing.taken:
                    stock.issue(job, part)
                lifecycle.move_job(job, Status.COMPLETED)
                self._close(job)

    def _close(self, job: Job) -> None:
        stock.release([job])
        Run.objects.filter(job=job).update(is_open=False)
        self._floor.leases.release(job, self._floor.leases.held_by(job))


def _plan_of(job: Job) -> Plan:
    return Plan.objects.select_related("cell_revision").get(assignments__job=job)
