"""Plug and play: a component announces itself, and an engineer approves it."""

from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from devices.adapters import MQTT
from devices.adapters.mqtt.messages import Roll
from devices.adapters.mqtt.settings import BrokerSettings
from devices.adapters.remote.driver import RemoteKind, Site
from devices.adapters.remote.switchboard import Switchboard
from devices.models import Announcement, Broker, Component
from orders.errors import Refusal
from planning import cells
from planning.models import Cell, Device
from planning.solvers.documents import InputError

LISTENER = RemoteKind("", BrokerSettings, "devices.adapters.mqtt.listener.Listener")


def survey(cell: Cell, switchboard: Switchboard) -> list[str]:
    """Listen on the cell's brokers, and list who waits for approval. Returns the links' names."""
    brokers = {f"broker {broker.pk}": broker for broker in cell.brokers.all()}
    for name, broker in brokers.items():
        try:
            link = switchboard.link(name, LISTENER, broker, Site())
            fault, roll = link.fault, link.state
        except InputError as error:
            fault, roll = str(error), None
        if fault != broker.fault:
            Broker.objects.filter(pk=broker.pk).update(fault=fault)
        if isinstance(roll, Roll) and not fault:
            _list_newcomers(broker, roll)
    return list(brokers)


def _list_newcomers(broker: Broker, roll: Roll) -> None:
    connections = Component.objects.filter(adapter=MQTT).values_list("connection", flat=True)
    approved = {connection.get("address") for connection in connections}
    waiting = {
        name: said.model_dump(mode="json")
        for name, said in roll.online.items()
        if f"{broker.address}/{name}" not in approved
    }
    listed = dict(broker.announcements.values_list("name", "description"))
    if gone := listed.keys() - waiting.keys():
        broker.announcements.filter(name__in=gone).delete()
    for name, description in waiting.items():
        if listed.get(name) != description:
            broker.announcements.update_or_create(name=name, defaults={"description": description})


def device_for(announcement: Announcement) -> Device:
    """The cell's device of that name, or else an unsaved one as the component describes itself."""
    cell, said = announcement.broker.cell, announcement.description
    return Device.ever.filter(cell=cell, name=announcement.name).first() or Device(
        cell=cell,
        name=announcement.name,
        label=said["label"],
        kind=said["kind"],
        node=said["station"],
        speed=said["speed"],
        offers=said["offers"],
    )


@transaction.atomic
def approve(approvals: Sequence[tuple[Announcement, Device]], author: str) -> None:
    """From now on they are planned with. Raises `Refusal`, and then nothing has changed."""
    changed = {device.cell for _announcement, device in approvals}
    for cell in changed:
        cells.lock(cell)
        if cells.has_changes(cell):  # they would be published along with it
            raise Refusal(_("Publish or discard the draft of %(cell)s first.") % {"cell": cell})
    for announcement, device in approvals:
        _check_kind(device)
        device.is_removed = False
        device.save()
        broker = announcement.broker
        component = Component.objects.filter(device=device).first() or Component(device=device)
        component.adapter = MQTT
        component.connect_to(broker.connection | {"address": announcement.address}, broker.unseal())
        component.save()
        Announcement.objects.filter(pk=announcement.pk).delete()
    for cell in changed:
        cells.publish(cell, author, _("New components approved"))


def _check_kind(device: Device) -> None:
    cell = device.cell
    if cell.kind != Cell.Kind.TOURS or not cell.current:
        return  # publishing checks the devices of these
    if device.kind not in (kinds := cell.current.domain.devices):
        text = _("%(name)s is of the kind “%(kind)s”, but the domain knows only: %(kinds)s.")
        raise Refusal(text % {"name": device.name, "kind": device.kind, "kinds": ", ".join(kinds)})
