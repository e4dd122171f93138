"""The smallest cell in which the real dispatcher can send commands: one job, and two stations."""

import itertools
import time

from django.contrib.auth.models import User

from devices.adapters import adapter_kind
from devices.adapters.remote.driver import RemoteKind
from devices.execution import remedies
from devices.execution.components import Components
from devices.execution.control import Control
from devices.execution.dispatch import Dispatcher
from devices.models import Command, Component, Executor, Run
from orders import locks
from orders.models import Job, Order, Product
from planning import cells
from planning.models import Cell
from tests.stack import eventually

DOMAIN = "{version: 1, devices: [machine], actions: {}}"
NODES = {"west": (0, 0), "middle": (4, 0), "east": (8, 0), "north": (4, 4)}

# Peers outlive a test, and its rolled-back database would give the same numbers again.
_numbers = itertools.count(1000)


class WallClock:
    """Real time, which a test can also skip."""

    def __init__(self, speed=1):
        self.speed, self.skipped, self._start = speed, 0, time.monotonic()

    def now(self):
        return (time.monotonic() - self._start) * self.speed + self.skipped


def connect(component, adapter, **values):
    component.adapter, kind = adapter, adapter_kind(adapter)
    if isinstance(kind, RemoteKind):
        component.connect_to(*kind.settings(**values).split())
    component.save()


class Bay:
    def __init__(self):
        self.clock = WallClock()
        self.cell = Cell.objects.create(slug="bay", name="Bay", output="east", domain=DOMAIN)
        for name, (x, y) in NODES.items():
            self.cell.nodes.create(name=name, x=x, y=y, station=name != "middle")
            if name != "middle":
                self.cell.lanes.create(start="middle", end=name)
        self.product = Product.objects.create(slug="thing", name="Thing", cell="bay")
        with locks.locked_cells(["bay"]):
            order = Order.objects.create(customer=User.objects.create_user("buyer"))
        revision = self.product.revisions.create(number=1)
        line = order.lines.create(revision=revision, quantity=1, options={})
        self.job = order.jobs.create(line=line, cell="bay", rank=1, status="in_production")
        Run.objects.create(job=self.job, cell=self.cell, facts={})

    def add(self, name, adapter, functions=None, speed=0, **values):
        device = self.cell.devices.create(name=name, kind="machine", node="west", speed=speed)
        component = Component(device=device, settings=functions or {})
        connect(component, adapter, **values)
        return component

    def open(self):
        cells.publish(self.cell)
        self.restart()
        return self

    def restart(self):
        """A new executor, with new connections, which knows only what is in the database."""
        Executor.objects.all().delete()
        self.control = Control.take(self.cell, Executor.objects.create())
        self.components = Components(self.control, self.clock)
        self.dispatcher = Dispatcher(self.control, self.components, self.clock)
        self.components.survey()

    def send(self, function, device="it", **arguments):
        command = Command(
            pk=next(_numbers),
            job=self.job,
            device=device,
            action=function,
            arguments=arguments,
            text=function,
            expects={},
            effects={"done": {}},
            uses={"body": None},
            expected_s=10,
        )
        self.dispatcher.trigger(command)
        return command

    def until(self, look):
        def poll():
            remedies.apply_answers(self.control, self.dispatcher)
            self.dispatcher.poll()
            return look()

        return eventually(poll, timeout=40)

    def wait(self, command, *statuses):
        """Until it has one of the statuses or, by default, is no longer under way."""

        def has_it():
            command_now = Command.objects.get(pk=command.pk)
            is_over = command_now.status not in Command.OPEN
            is_unknown = not statuses and command_now.status == "unknown"
            return (command_now.status in statuses or is_over or is_unknown) and command_now

        return self.until(has_it)

    def do(self, function, **arguments):
        return self.wait(self.send(function, **arguments))

    def fault(self, device="it"):
        self.components.survey()
        return Component.objects.get(device__name=device).fault

    @property
    def job_status(self):
        return Job.objects.get().status
