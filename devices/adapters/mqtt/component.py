"""Lotone's end of its own protocol."""

import time
from typing import Any

from django.utils.translation import gettext as _

from devices.adapters.mqtt.messages import VERSION, Description, Sample, Status, read
from devices.adapters.mqtt.settings import ComponentSettings
from devices.adapters.remote.driver import Errand
from devices.adapters.remote.mqtt import MqttDriver
from devices.ports import DeviceState, Refused, Report, Unreachable

FRESH_S = 2  # a component tells of each change; after this long without one, it is asked


class MqttComponent(MqttDriver[ComponentSettings]):
    topics = {"state": 1, "status": 1, "out/+": 0}

    _description: Description | None = None
    _status: Status | None = None
    _stale_at = 0.0

    def hear(self, topic: str, payload: bytes) -> None:
        if topic.startswith("out/"):
            self.site.emit(topic.removeprefix("out/"), read(Sample, payload).value)
            return
        if topic == "status":
            self._status, self._stale_at = read(Status, payload), time.monotonic() + FRESH_S
        else:
            self._description, self._stale_at = read(Description, payload) if payload else None, 0
        self.site.stir()

    async def state(self) -> DeviceState:
        silence = _("the broker answers, but no component is known at %(topic)s") % {
            "topic": self.settings.topic
        }
        said = await self.until(lambda: self._description, silence)
        if not said.online:
            raise Unreachable(_("it has left the broker"))
        layout = self.site.layout
        return DeviceState(
            said.functions,
            said.node if layout and said.node in layout.node else None,
            not_ready=said.not_ready,
            in_ports=said.in_ports,
            out_ports=said.out_ports,
        )

    async def start(self, errand: Errand) -> None:
        request = {"function": errand.function, "arguments": errand.arguments, "text": errand.text}
        status = await self._ask("start", errand, lease=errand.lease, **request)
        if status.phase == "refused":
            raise Refused(status.detail)

    async def status(self, errand: Errand) -> Report:
        known = self._status_of(errand) if time.monotonic() < self._stale_at else None
        return (known or await self._ask("ask", errand, age_s=errand.age_s)).report()

    async def cancel(self, errand: Errand) -> None:
        await self.publish("cancel", {"version": VERSION, "key": errand.key}, qos=1)

    async def feed(self, port: str, value: Any) -> None:
        await self.publish(f"in/{port}", {"version": VERSION, "value": value})

    def _status_of(self, errand: Errand) -> Status | None:
        return self._status if self._status and self._status.key == errand.key else None

    async def _ask(self, topic: str, errand: Errand, **fields: Any) -> Status:
        self._status = None
        await self.publish(topic, {"version": VERSION, "key": errand.key, **fields}, qos=1)
        return await self.until(lambda: self._status_of(errand), _("it does not answer"))
