"""The executor process: it drives its share of the cells, and takes over a dead one's."""

import logging
import math
import threading
import time

from django.db import DatabaseError, connection

from devices.adapters.remote.switchboard import Switchboard
from devices.execution.agenda import Agenda
from devices.execution.control import Control, Deposed
from devices.models import CellState, Executor
from devices.simulation.operator import stand_in
from devices.simulation.storage import start_clock
from planning.models import Cell

logger = logging.getLogger(__name__)

SURVEY_EVERY_S = 2
IDLE_PAUSE_S = 0.2


class ExecutorProcess:
    def __init__(self, speed: float) -> None:
        self._speed = speed
        self._row = Executor()
        self._agendas: dict[int, Agenda] = {}
        self._survey_at = self._idle_tick_at = 0.0
        self.stopping = threading.Event()

    def run(self) -> None:
        while not self.stopping.is_set():
            try:
                self._round()
            except DatabaseError as error:
                logger.warning("The database failed (%s); starting afresh", error)
                self._drop(*self._agendas)
                connection.close()
                self.stopping.wait(1)
            self.stopping.wait(self._pause_s())
        self._drop(*self._agendas)
        # Commands carry on in their devices. This lets the next executor take over at once.
        Executor.objects.filter(pk=self._row.pk).delete()

    def _round(self) -> None:
        if surveying := time.monotonic() >= self._survey_at:
            self._survey_at = time.monotonic() + SURVEY_EVERY_S
            self._row.save()
            self._share_cells()
        if with_idle := surveying or time.monotonic() >= self._idle_tick_at:
            self._idle_tick_at = time.monotonic() + IDLE_PAUSE_S
        for cell_id, agenda in list(self._agendas.items()):
            if agenda.is_idle and not with_idle:
                continue  # a busy cell sets the pace, and the others need not keep it
            try:
                if surveying:
                    agenda.survey()
                    stand_in(agenda.cell, agenda.clock.now())
                agenda.tick()
            except (Deposed, Cell.DoesNotExist):
                logger.warning("No longer driving cell %s", cell_id)
                self._drop(cell_id)
            except DatabaseError:
                raise
            except Exception:  # the other cells go on, and the next survey starts this one afresh
                logger.exception("Cell %s broke down", agenda.cell.slug)
                self._drop(cell_id)

    def _drop(self, *cell_ids: int) -> None:
        for cell_id in cell_ids:
            del self._agendas[cell_id]
            Switchboard.hang_up(cell_id)

    def _share_cells(self) -> None:
        """Take free cells up to an equal share, and give idle ones beyond that to a newcomer."""
        cells = list(Cell.objects.exclude(current=None))
        share = math.ceil(len(cells) / max(1, Executor.objects.alive().count()))
        for cell in cells:
            is_full = len(self._agendas) >= share
            if cell.pk not in self._agendas:
                if not is_full and (control := Control.take(cell, self._row)):
                    self._start(control)
            elif len(self._agendas) > share and self._agendas[cell.pk].is_idle:
                self._drop(cell.pk)
                CellState.objects.filter(cell=cell, executor=self._row).update(executor=None)

    def _start(self, control: Control) -> None:
        cell = control.cell
        try:
            self._agendas[cell.pk] = Agenda(control, start_clock(cell, self._speed))
        except DatabaseError:
            raise
        except Exception:  # the other cells go on, and the next survey tries this one again
            logger.exception("Cell %s cannot be started", cell.slug)
            Switchboard.hang_up(cell.pk)

    def _pause_s(self) -> float:
        if all(agenda.is_idle for agenda in self._agendas.values()):
            return IDLE_PAUSE_S
        return min(max(0.5 / self._speed, 0.002), IDLE_PAUSE_S)  # half a simulated second
