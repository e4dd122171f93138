"""Keeps a driver connected, and keeps its latest answers where the executor can read them.

The executor's thread only reads and replaces whole attributes, so neither side ever waits.
"""

import asyncio
import logging
import time
from collections import deque
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from devices.adapters.remote import loop
from devices.adapters.remote.driver import Driver, Errand, Site
from devices.adapters.remote.settings import Settings
from devices.ports import FAILED, DeviceState, NotYet, Phase, Refused, Report, Unreachable

logger = logging.getLogger(__name__)

IDLE_POLL_S, BUSY_POLL_S = 1.0, 0.25
RETRY_S, MAX_RETRY_S = 0.25, 8.0
CANCEL_AGAIN_S = 3.0
ROUND_S, UPLOAD_S = 30, 900  # against a driver that would wait for ever
MAX_BACKLOG = 100  # values for the in-ports of a slow device; the oldest give way
MAX_TEXT = 500


@dataclass
class Execution:
    errand: Errand
    is_sent: bool = False  # from then on, only the device can tell whether it started
    is_accepted: bool = False
    is_called_off: bool = False
    cancel_at: float = 0
    report: Report | None = None

    @property
    def is_open(self) -> bool:
        return not (self.report and self.report.is_final)

    def note(self, report: Report) -> None:
        if report.phase is Phase.NEVER_SEEN and self.is_accepted:
            report = Report(Phase.CANNOT_SAY)  # it has lost its memory
        elif report.outcome == FAILED and self.is_called_off:
            report = Report(Phase.CANCELLED)  # most protocols have one word for both
        self.is_accepted |= report.phase is Phase.RUNNING
        self.report = replace(report, detail=plain(report.detail), outcome=plain(report.outcome))


class Link:
    def __init__(self, driver_path: str, settings: Settings, site: Site) -> None:
        self.site = site
        self.state: DeviceState | None = None  # None until the first answer
        self.fault = ""
        self.execution: Execution | None = None  # a device does one thing at a time
        self._path, self._settings = driver_path, settings
        self._news = asyncio.Event()
        self._inbox: deque[tuple[str, Any]] = deque(maxlen=MAX_BACKLOG)
        self._retry_s = RETRY_S
        site.stir = self._news.set
        self._task = loop.spawn(self._run())

    def close(self) -> None:
        self._task.cancel()

    def wake(self) -> None:
        """From any thread."""
        loop.background().call_soon_threadsafe(self._news.set)

    def feed(self, port: str, value: Any) -> None:
        if self.state and port in self.state.in_ports and not self.fault:
            self._inbox.append((port, value))
            self._news.set()

    async def _run(self) -> None:
        while True:
            driver = None
            try:
                driver = await load_driver(self._path, self._settings, self.site)
                async with driver.connected():
                    await self._serve(driver)
            except Exception as error:
                self._note_fault(describe(error, driver, self.fault))
            await asyncio.sleep(self._retry_s)
            self._retry_s = min(2 * self._retry_s, MAX_RETRY_S)

    async def _serve(self, driver: Driver) -> None:
        while True:
            self._news.clear()
            try:
                await self._round(driver)
            except NotYet:
                pass
            except Unreachable as error:
                self._note_fault(plain(str(error)))
            is_busy = self.execution and self.execution.is_open
            with suppress(TimeoutError):
                async with asyncio.timeout(BUSY_POLL_S if is_busy else IDLE_POLL_S):
                    await self._news.wait()

    async def _round(self, driver: Driver) -> None:
        async with asyncio.timeout(ROUND_S):
            self.state = await driver.state()
            self.fault, self._retry_s = "", RETRY_S
            await driver.follow_pause()
            for _value in range(len(self._inbox)):
                await driver.feed(*self._inbox.popleft())
        if (execution := self.execution) and execution.is_open and not execution.is_sent:
            async with asyncio.timeout(UPLOAD_S):
                await self._start(driver, execution)
        if execution and execution.is_open:
            async with asyncio.timeout(ROUND_S):
                await self._follow(driver, execution)

    async def _start(self, driver: Driver, execution: Execution) -> None:
        if execution.is_called_off:
            execution.note(Report(Phase.CANCELLED))
            return
        execution.is_sent = True
        try:
            await driver.start(execution.errand)
        except Refused as refusal:
            execution.note(Report.refusal(refusal))
        else:
            execution.note(Report(Phase.RUNNING))

    async def _follow(self, driver: Driver, execution: Execution) -> None:
        report = await driver.status(execution.errand)
        if report.is_final:
            self.state = await driver.state()  # the next command is decided on it
        execution.note(report)
        self.site.emit("progress", report.progress)
        is_due = execution.is_called_off and time.monotonic() >= execution.cancel_at
        if is_due and report.phase is Phase.RUNNING:
            execution.cancel_at = time.monotonic() + CANCEL_AGAIN_S
            await driver.cancel(execution.errand)

    def _note_fault(self, fault: str) -> None:
        self.fault = fault or _("no answer")
        self._inbox.clear()
        if (execution := self.execution) and execution.is_open:
            # An answer from before the fault is stale. What never left surely did not start.
            execution.report = None if execution.is_sent else Report.refusal(self.fault)


async def load_driver(path: str, settings: Settings, site: Site) -> Driver:
    kind: type[Driver] = await asyncio.to_thread(import_string, path)  # some take seconds
    return kind(settings, site)


def describe(error: Exception, driver: Driver | None, known: str = "") -> str:
    """In plain words, with no secret. A surprise is logged, unless it is the `known` one again."""
    text = str(error) if isinstance(error, Unreachable) else driver and driver.explain(error)
    fault = text or _("its adapter broke down (%(type)s: %(error)s)") % {
        "type": type(error).__name__,
        "error": error,
    }
    for secret in driver.settings.split()[1].values() if driver and not text else ():
        fault = fault.replace(secret, "…")
    if not text and plain(fault) != known:
        logger.error("A device is unreachable, as %s", plain(fault))
    return plain(fault)


def plain(text: str) -> str:
    """A device's words, fit for the database and for one line of a page."""
    return "".join(char if char.isprintable() else " " for char in text[:MAX_TEXT])
