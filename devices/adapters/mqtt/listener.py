"""Hears the components on a broker announce themselves."""

import re

from django.utils.translation import gettext as _

from devices.adapters.mqtt.messages import Description, Roll, read
from devices.adapters.mqtt.settings import BrokerSettings
from devices.adapters.remote.driver import Errand, Site
from devices.adapters.remote.mqtt import MqttDriver
from devices.ports import DeviceState, Phase, Refused, Report
from planning.solvers.rmdp.layout import NAME

MAX_COMPONENTS = 1000


class Listener(MqttDriver[BrokerSettings]):
    """A driver with no function, so that it is connected and tested as any other is."""

    topics = {"+/state": 1}

    def __init__(self, settings: BrokerSettings, site: Site) -> None:
        super().__init__(settings, site)
        self._online: dict[str, Description] = {}

    def hear(self, topic: str, payload: bytes) -> None:
        name = topic.removesuffix("/state")
        self._online.pop(name, None)
        if payload and re.fullmatch(NAME, name) and len(name) <= 50:
            said = read(Description, payload)
            if said.online and len(self._online) < MAX_COMPONENTS:
                self._online[name] = said

    async def state(self) -> DeviceState:
        return await self.until(lambda: Roll((), online=dict(self._online)), "")

    async def start(self, errand: Errand) -> None:
        raise Refused(_("a broker has no functions"))

    async def status(self, errand: Errand) -> Report:
        return Report(Phase.NEVER_SEEN)

    async def cancel(self, errand: Errand) -> None:
        pass
