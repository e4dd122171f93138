"""The part of a driver that talks to an MQTT broker."""

import asyncio
import json
import logging
import socket
import uuid
from abc import abstractmethod
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from typing import Any, ClassVar, TypeVar

import aiomqtt
from aiomqtt.exceptions import MqttConnectError
from django.utils.translation import gettext as _

from devices.adapters.remote import driver
from devices.adapters.remote.driver import OURS, Driver, Site
from devices.adapters.remote.settings import MqttSettings
from devices.ports import Unreachable

KEEPALIVE_S = 5
MAX_PAYLOAD = 1_000_000
MAX_QUEUED = 1000

M = TypeVar("M", bound=MqttSettings)
T = TypeVar("T")

# What goes wrong becomes the component's fault, once. The library would log it at every try.
_library_log = logging.getLogger(f"{__name__}.library")
_library_log.disabled = True


class MqttDriver(Driver[M]):
    topics: ClassVar[dict[str, int]]  # below the address's topic, each with its QoS

    def __init__(self, settings: M, site: Site) -> None:
        super().__init__(settings, site)
        self._heard = asyncio.Event()
        self.last_flaw = ""  # of a message that could not be understood

    @abstractmethod
    def hear(self, topic: str, payload: bytes) -> None:
        """Take in a message. Raise `ValueError` if it makes no sense."""

    @asynccontextmanager
    async def connected(self) -> AsyncIterator[None]:
        async with await self._new_client() as self._client:
            topics = [(f"{self.settings.topic}/{name}", qos) for name, qos in self.topics.items()]
            if any(getattr(code, "is_failure", 0) for code in await self._client.subscribe(topics)):
                raise Unreachable(
                    _("the broker does not let this user read %(topic)s")
                    % {"topic": self.settings.topic}
                )
            self._reader = asyncio.create_task(self._read())
            try:
                yield
            finally:
                self._reader.cancel()

    async def publish(self, topic: str, message: dict[str, Any], qos: int = 0) -> None:
        """Never retained: a device that comes back must not find an old command."""
        await self._client.publish(f"{self.settings.topic}/{topic}", json.dumps(message), qos)

    async def until(self, look: Callable[[], T | None], silence: str) -> T:
        """Wait for the message after which `look` finds something."""
        with suppress(TimeoutError):
            async with asyncio.timeout(driver.ANSWER_S):
                while not self._reader.done():
                    if (found := look()) is not None:
                        return found
                    self._heard.clear()
                    await self._heard.wait()
                raise ConnectionResetError
        raise Unreachable(f"{silence} ({self.last_flaw})" if self.last_flaw else silence)

    def explain(self, error: BaseException) -> str | None:
        host = self.settings.url.netloc
        if isinstance(error, MqttConnectError):
            return _("the broker refuses the sign-in (%(code)s); check user name and password") % {
                "code": error.rc
            }
        if isinstance(error, aiomqtt.MqttError):
            return super().explain(error) or _("no MQTT broker answers at %(host)s") % {
                "host": host
            }
        return super().explain(error)

    async def _new_client(self) -> aiomqtt.Client:
        settings, url = self.settings, self.settings.url
        is_secure = url.scheme == "mqtts"
        return aiomqtt.Client(
            url.hostname or "",
            url.port or (8883 if is_secure else 1883),
            username=settings.username or None,
            password=settings.password.get_secret_value() or None,
            identifier=OURS + uuid.uuid4().hex[:16],
            tls_context=await asyncio.to_thread(settings.tls) if is_secure else None,
            keepalive=KEEPALIVE_S,
            timeout=driver.ANSWER_S,
            max_queued_incoming_messages=MAX_QUEUED,
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
            logger=_library_log,
        )

    async def _read(self) -> None:
        with suppress(aiomqtt.MqttError):
            async for message in self._client.messages:
                topic = message.topic.value.removeprefix(f"{self.settings.topic}/")
                try:
                    if len(message.payload) > MAX_PAYLOAD:
                        raise ValueError(
                            _("is larger than %(limit)s bytes") % {"limit": f"{MAX_PAYLOAD:,}"}
                        )
                    self.hear(topic, message.payload)
                except (ValueError, RecursionError) as error:
                    self.last_flaw = _("a message on %(topic)s makes no sense: %(error)s") % {
                        "topic": topic,
                        "error": error,
                    }
                self._heard.set()
        self._heard.set()
        self.site.stir()
