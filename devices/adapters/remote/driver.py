"""What the author of an adapter writes: a `Driver`, and a `RemoteKind` that names it."""

import socket
import ssl
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractAsyncContextManager
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from devices.adapters.remote.settings import Settings
from devices.ports import DeviceState, Report, Request
from devices.simulation.model import Function
from planning.solvers.rmdp.layout import Layout

ANSWER_S = 5.0  # a device has this long to answer a question
OURS = "lotone-"

_CAUSES: dict[type[OSError], str] = {
    ssl.SSLError: gettext_noop(
        "no TLS session could be set up with %(host)s; check the scheme and the port"
    ),
    socket.gaierror: gettext_noop("the host name in %(host)s is not known"),
    ConnectionRefusedError: gettext_noop(
        "nothing listens at %(host)s; check the port, and that it is on"
    ),
    TimeoutError: gettext_noop("%(host)s does not answer in time"),
    ConnectionError: gettext_noop("%(host)s closed the connection"),
}

S = TypeVar("S", bound=Settings)


class RemoteKind(NamedTuple):
    label: str
    settings: type[Settings]
    driver: str  # a dotted path, imported when a device first uses it
    needs_program: bool = False  # each errand brings the part's G-code


@dataclass(frozen=True)
class Errand(Request):
    """A request, with all that a driver may need from the database."""

    number: int = 0  # rises from one command to the next
    issued_at: float = 0
    route: Sequence[str] = ()  # the nodes that a vehicle has booked
    gzipped_program: bytes = field(default=b"", repr=False)

    @property
    def name(self) -> str:
        """For devices that also take work from others."""
        return OURS + self.key

    @property
    def age_s(self) -> float:
        """A device that has been up for longer than this cannot have forgotten the errand."""
        return time.time() - self.issued_at


@dataclass
class Site:
    """A driver's surroundings. The executor keeps them up to date."""

    layout: Layout | None = None
    functions: Mapping[str, Function] = field(default_factory=dict)  # as the domain describes them
    vehicle_map: Mapping[str, Any] = field(default_factory=dict)
    is_paused: bool = False
    memory: dict[str, Any] = field(default_factory=dict)  # the driver's own; outlives a connection
    emit: Callable[[str, Any], None] = lambda port, value: None  # puts a value on an out-port
    stir: Callable[[], None] = lambda: None  # there is news, so ask now and not at the next poll

    def update(self, newer: "Site") -> None:
        self.layout, self.functions = newer.layout, newer.functions
        self.vehicle_map, self.is_paused = newer.vehicle_map, newer.is_paused


class Driver(ABC, Generic[S]):
    """One connection to one device. It runs on the shared loop: no blocking, and no database.

    Raise `Unreachable` if the device is silent but the connection is good. After any other
    error, a new driver connects afresh, so keep nothing here that the device cannot tell again.
    """

    def __init__(self, settings: S, site: Site) -> None:
        self.settings, self.site = settings, site

    @abstractmethod
    def connected(self) -> AbstractAsyncContextManager[None]:
        """The other methods are called inside this block."""

    @abstractmethod
    async def state(self) -> DeviceState:
        """FuncGet. It is asked about once a second, and changes nothing."""

    @abstractmethod
    async def start(self, errand: Errand) -> None:
        """FuncSet. Return once the device has accepted; raise `Refused` if it surely has not."""

    @abstractmethod
    async def status(self, errand: Errand) -> Report:
        """ExeStatusGet, also for an errand that an earlier executor started."""

    @abstractmethod
    async def cancel(self, errand: Errand) -> None:
        """Called every few seconds until the errand ends."""

    async def follow_pause(self) -> None:
        """Bring the device in line with `site.is_paused`, if it can stop in mid-errand."""

    async def feed(self, port: str, value: Any) -> None:
        """Put a value on an in-port."""

    def explain(self, error: BaseException) -> str | None:
        """An error in plain words; None for one that nobody expected."""
        return explain_network(error, self.settings.url.netloc)


def explain_network(error: BaseException | None, host: str) -> str | None:
    """Libraries wrap the socket's error, so this looks down the chain."""
    if error is None:
        return None
    if isinstance(error, ssl.SSLCertVerificationError):
        return _("the certificate of %(host)s is not trusted (%(cause)s)") % {
            "host": host,
            "cause": error.verify_message,
        }
    known = next((text for kind, text in _CAUSES.items() if isinstance(error, kind)), None)
    if known:
        return _(known) % {"host": host}
    deeper = explain_network(error.__cause__ or error.__context__, host)
    if deeper or not isinstance(error, OSError):
        return deeper
    return _("%(host)s cannot be reached (%(cause)s)") % {"host": host, "cause": error.strerror}
