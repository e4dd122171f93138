"""The adapters of a cell's devices, and what FuncGet last said of each."""

from django.utils import timezone

from devices.adapters import ADAPTERS
from devices.execution.control import Control
from devices.models import Command, Component
from devices.ports import Adapter, Clock, DeviceState, Unreachable
from orders import events
from planning.solvers.documents import InputError
from planning.solvers.rmdp.lifted import at

NOT_CONNECTED = "it has no component"


class Components:
    def __init__(self, control: Control, clock: Clock) -> None:
        self._control, self._clock = control, clock
        self._adapters: dict[str, Adapter] = {}
        self._faults: dict[str, str] = {}
        self.people: set[str] = set()

    def adapter(self, device: str) -> Adapter:
        if device not in self._adapters:
            raise Unreachable(self.fault(device))
        return self._adapters[device]

    def fault(self, device: str) -> str:
        """Why a device cannot take a command now; "" if it can."""
        return self._faults.get(device, NOT_CONNECTED)

    def survey(self) -> None:
        """Take up the engineer's changes, and ask every device how it stands."""
        cell = self._control.cell
        assert cell.current, "only a published cell has an executor"
        layout = cell.current.layout
        self._adapters, self._faults, nodes = {}, {}, {}
        rows = Component.objects.filter(device__cell=cell, device__name__in=layout.device)
        components = list(rows.select_related("device"))
        for component in components:
            component.device.cell = cell
            state = self._ask(component)
            if state and state.node and component.device.name in layout.vehicles:
                nodes[component.device.name] = state.node
        self._record(components, nodes)

    def _ask(self, component: Component) -> DeviceState | None:
        name = component.device.name
        try:
            if component.adapter not in ADAPTERS:
                raise Unreachable(f"there is no adapter named {component.adapter}")
            self._adapters[name] = ADAPTERS[component.adapter].connect(component, self._clock)
            state = self._adapters[name].func_get()
        except (Unreachable, InputError) as error:
            self._faults[name] = str(error) or "no answer"
            return None
        self._faults[name] = ""
        (self.people.add if state.is_person else self.people.discard)(name)
        return state

    def _record(self, components: list[Component], nodes: dict[str, str]) -> None:
        with self._control.over_cell() as state:
            for component in components:
                self._record_fault(component, self._faults[component.device.name])
            answered = [component.pk for component in components if not component.fault]
            Component.objects.filter(pk__in=answered).update(seen_at=timezone.now())
            # A vehicle with an open command is placed by that command's own report.
            busy = state.cell.commands.filter(status__in=Command.OPEN)
            for vehicle, node in nodes.items():
                if state.facts.get(at(vehicle)) != node and not busy.filter(device=vehicle):
                    state.facts[at(vehicle)] = node
                    state.save(update_fields=["facts"])
                    self._tell("device.located", vehicle, f"is at {node}", node=node)

    def _record_fault(self, component: Component, fault: str) -> None:
        if component.fault != fault:
            component.fault = fault
            component.save(update_fields=["fault"])
            kind, text = ("offline", f"is offline: {fault}") if fault else ("online", "is back")
            self._tell(f"device.{kind}", component.device.name, text)

    def _tell(self, kind: str, device: str, text: str, **data: str) -> None:
        cell = self._control.cell
        assert cell.current
        label = cell.current.layout.label(device)
        events.record_cell(cell.slug, kind, f"{label} {text}", device=device, **data)
