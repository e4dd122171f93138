"""OctoPrint has no job ids, so each errand prints a file of its own, and reads its history."""

import asyncio
import gzip
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

import httpx
from django.utils.translation import gettext as _

from devices.adapters.octoprint.settings import PrinterSettings
from devices.adapters.remote.driver import ANSWER_S, Driver, Errand
from devices.ports import FAILED, DeviceState, NotYet, Phase, Refused, Report, Unreachable
from planning.solvers.rmdp.lifted import DONE

FOLDER = "lotone"
READY = "Operational"
AT_WORK = ("Starting", "Printing", "Pausing", "Paused", "Resuming", "Finishing", "Cancelling")
UPLOAD_S = 120
SETTLE_S = 3  # OctoPrint writes a file's history a moment after the printer has stopped

Data = dict[str, Any]


class Printer(Driver[PrinterSettings]):
    _settled_at: float | None = None

    @asynccontextmanager
    async def connected(self) -> AsyncIterator[None]:
        async with httpx.AsyncClient(
            base_url=f"{self.settings.address}/api/",
            headers={"X-Api-Key": self.settings.api_key.get_secret_value()},
            verify=await asyncio.to_thread(self.settings.tls),
            timeout=ANSWER_S,
            trust_env=False,
        ) as self._http:
            yield

    async def state(self) -> DeviceState:
        not_ready = await self._hindrance(await self._job())
        return DeviceState(tuple(self.site.functions), not_ready=not_ready, out_ports=("progress",))

    async def start(self, errand: Errand) -> None:
        job = await self._job()
        if _file(errand) in await self._files():
            return  # an earlier try has arrived after all
        if why := _("it is busy") if _is_at_work(job) else await self._hindrance(job):
            raise Refused(why)
        for name in await self._files():  # all finished, and off the bed
            await self._http.delete(f"files/local/{FOLDER}/{name}")
        gcode = await asyncio.to_thread(gzip.decompress, errand.gzipped_program)
        answer = await self._http.post(
            "files/local",
            files={"file": (_file(errand), gcode)},
            data={"path": FOLDER, "select": "true", "print": "true"},
            timeout=UPLOAD_S,
        )
        if answer.is_client_error:
            raise Refused(
                _("OctoPrint does not take the file (%(status)s)")
                % {"status": answer.reason_phrase}
            )
        if not self._read(answer).get("effectivePrint", True):
            await self._http.delete(f"files/local/{FOLDER}/{_file(errand)}")
            raise Refused(_("OctoPrint took the file but did not start it"))

    async def status(self, errand: Errand) -> Report:
        job = await self._job()
        is_selected = _selected(job) == _file(errand)
        if is_selected and _is_at_work(job):
            self._settled_at = None
            return Report(Phase.RUNNING, progress=(job["progress"]["completion"] or 0) / 100)
        if (file := (await self._files()).get(_file(errand))) is None:
            # Where people delete finished prints, a missing file proves nothing.
            return Report(Phase.NEVER_SEEN if self.settings.clears_its_bed else Phase.CANNOT_SAY)
        if (success := _success(file)) is None:
            return self._without_history()
        self._settled_at = None
        if success:
            return Report(Phase.ENDED, DONE)
        if is_selected and job["state"] == READY:
            return Report(Phase.CANCELLED, detail=_("the print was cancelled"))
        return Report(
            Phase.ENDED, FAILED, _("the print broke off (%(cause)s)") % {"cause": _trouble(job)}
        )

    async def cancel(self, errand: Errand) -> None:
        if _selected(await self._job()) == _file(errand):
            await self._http.post("job", json={"command": "cancel"})

    def explain(self, error: BaseException) -> str | None:
        host = self.settings.url.netloc
        if isinstance(error, httpx.TimeoutException):
            return _("%(host)s does not answer in time") % {"host": host}
        if isinstance(error, httpx.HTTPError):
            return super().explain(error) or _("no web server answers at %(host)s") % {"host": host}
        return super().explain(error)

    def _without_history(self) -> Report:
        """It is about to start or has just ended, or else OctoPrint died in mid-print."""
        now = asyncio.get_running_loop().time()
        self._settled_at = self._settled_at or now + SETTLE_S
        if now < self._settled_at:
            raise NotYet
        return Report(Phase.CANNOT_SAY)

    async def _hindrance(self, job: Data) -> str:
        if _is_at_work(job):
            is_ours = (job["job"]["file"].get("path") or "").startswith(f"{FOLDER}/")
            return "" if is_ours else _("it is printing somebody else's file")
        if job["state"] != READY:
            return _("OctoPrint is not connected to the printer (%(cause)s)") % {
                "cause": _trouble(job)
            }
        for name, file in (await self._files()).items():
            if not (self.settings.clears_its_bed and _success(file)):
                return _(
                    "its bed must be cleared; then delete %(folder)s/%(name)s in OctoPrint"
                ) % {"folder": FOLDER, "name": name}
        return ""

    async def _files(self) -> dict[str, Data]:
        answer = await self._http.get(f"files/local/{FOLDER}")
        children = [] if answer.status_code == 404 else self._read(answer).get("children", [])
        return {child["name"]: child for child in children}

    async def _job(self) -> Data:
        answer = self._read(await self._http.get("job"))
        if not {"state", "job", "progress"} <= answer.keys():
            raise Unreachable(
                _("what answers at %(address)s is not OctoPrint")
                % {"address": self.settings.address}
            )
        return answer

    def _read(self, answer: httpx.Response) -> Data:
        if answer.status_code in (401, 403):
            raise Unreachable(_("OctoPrint does not accept the API key"))
        try:
            return dict(answer.raise_for_status().json())
        except (httpx.HTTPStatusError, ValueError, TypeError):
            status = f"{answer.status_code} {answer.reason_phrase}"
            raise Unreachable(
                _("no OctoPrint answers at %(address)s (%(status)s)")
                % {"address": self.settings.address, "status": status}
            ) from None


def _file(errand: Errand) -> str:
    return f"{errand.key}.gcode"


def _selected(job: Data) -> str | None:
    name: str | None = job["job"]["file"].get("name")
    return name


def _is_at_work(job: Data) -> bool:
    return bool(job["state"].startswith(AT_WORK))


def _success(file: Data) -> bool | None:
    success: bool | None = file.get("prints", {}).get("last", {}).get("success")
    return success


def _trouble(job: Data) -> str:
    return str(job.get("error") or job["state"])
