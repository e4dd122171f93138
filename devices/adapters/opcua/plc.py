"""A plain PLC, with a handshake on sequence numbers.

Lotone writes the command and its arguments, and then the number. The PLC takes a request whose
number differs from its echo. It sets its status before the echo, which is when the status counts.
"""

import asyncio
from dataclasses import replace

from django.utils.translation import gettext as _

from devices.adapters.opcua.session import Session
from devices.adapters.opcua.settings import PlcSettings
from devices.adapters.remote.driver import ANSWER_S, Errand
from devices.ports import FAILED, DeviceState, NotYet, Phase, Refused, Report, Unreachable
from planning.solvers.rmdp.lifted import DONE

LARGEST = 2**31 - 1  # a DINT
SCAN_S = 0.05


class Plc(Session[PlcSettings]):
    async def find_nodes(self) -> None:
        s = self.settings
        mapped = s.command, s.request, s.acknowledged, s.status, s.cancel, s.ready, s.error
        await self.read(filter(None, (*mapped, *s.arguments.values(), *s.in_ports.values())))

    async def state(self) -> DeviceState:
        state = await super().state()
        if self.settings.ready and not all(await self.read([self.settings.ready])):
            return replace(state, not_ready=_("the PLC is not ready"))
        return state

    async def start(self, errand: Errand) -> None:
        settings, number = self.settings, _number(errand)
        echo, status = await self.read([settings.acknowledged, settings.status])
        if settings.meanings.get(status) == "busy":
            raise Refused(_("it is busy"))
        if echo == number:
            raise Refused(
                _("the PLC has had the sequence number %(number)s before") % {"number": number}
            )
        try:
            # An older request that the PLC has not taken must not start with the new arguments.
            await self.write({settings.request: 0})
            await self.write(self._inputs(errand))
            await self.write({settings.request: number})
        except ValueError as error:
            raise Refused(str(error)) from None
        await self._await_echo(number)

    async def status(self, errand: Errand) -> Report:
        settings, number = self.settings, _number(errand)
        # The echo comes first, so that a status which is read a scan later is no older.
        nodes = [settings.acknowledged, settings.status, settings.request, settings.error]
        echo, status, request, *error = await self.read(filter(None, nodes))
        if echo != number:
            if request == number:
                raise NotYet
            # A PLC can restart under a server that stays up. Its echo is then 0.
            return await self.unheard_of(errand) if echo else Report(Phase.CANNOT_SAY)
        detail = (
            _("the PLC reports error %(code)s") % {"code": error[0]}
            if error
            else _("the PLC reports status %(status)s") % {"status": status}
        )
        return {
            "busy": self.running(),
            "done": Report(Phase.ENDED, DONE),
            "failed": Report(Phase.ENDED, FAILED, detail),
            "cancelled": Report(Phase.CANCELLED),
            "refused": Report.refusal(detail),
        }.get(settings.meanings.get(status, ""), Report(Phase.CANNOT_SAY))

    async def cancel(self, errand: Errand) -> None:
        if self.settings.cancel:
            await self.write({self.settings.cancel: _number(errand)})

    def _inputs(self, errand: Errand) -> dict[str, object]:
        settings, given = self.settings, errand.arguments
        if settings.codes and errand.function not in settings.codes:
            raise Refused(
                _("it has no command code for %(function)s") % {"function": errand.function}
            )
        arguments = {
            node: given[name] for name, node in settings.arguments.items() if name in given
        }
        return {settings.command: settings.codes.get(errand.function, errand.function), **arguments}

    async def _await_echo(self, number: int) -> None:
        for _scan in range(round(ANSWER_S / SCAN_S)):
            if await self.read([self.settings.acknowledged]) == [number]:
                return
            await asyncio.sleep(SCAN_S)
        raise Unreachable(_("the PLC does not acknowledge the request"))


def _number(errand: Errand) -> int:
    """Never 0, which stands for no request."""
    return (errand.number - 1) % LARGEST + 1
