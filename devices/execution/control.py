"""One executor's lease on a cell, which fences every write that it makes."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from devices.models import CellState, Executor
from orders import locks
from orders.models import Job
from planning.models import Cell


class Deposed(Exception):
    """Another executor has taken the cell over."""


@dataclass(frozen=True)
class Control:
    cell: Cell
    lease_number: int

    @classmethod
    def take(cls, cell: Cell, executor: Executor) -> "Control | None":
        """None while another live executor drives the cell."""
        with locks.locked_cells([cell.slug]):
            state, _ = CellState.objects.get_or_create(cell=cell)
            if state.executor in Executor.objects.alive().exclude(pk=executor.pk):
                return None
            state.executor = executor
            state.lease_number += 1
            state.save()
        return cls(cell, state.lease_number)

    @contextmanager
    def over_cell(self) -> Iterator[CellState]:
        with locks.locked_cells([self.cell.slug]):
            yield self.state()

    @contextmanager
    def over_job(self, job: Job) -> Iterator[Job]:
        """The job as it now stands, locked."""
        with locks.locked_job(job) as locked:
            self.state()
            yield locked

    def state(self) -> CellState:
        state = CellState.objects.get(cell=self.cell)
        if state.lease_number != self.lease_number:
            raise Deposed(self.cell.slug)
        return state
