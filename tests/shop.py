"""The demo factory in virtual time: real planners, executor and simulator, with no waiting."""

from django.core.files.base import ContentFile
from django.db.models import Min, Sum

from devices.execution.agenda import Agenda
from devices.execution.control import Control
from devices.models import Command, Component, Executor, SimulatedThing, SimulatedWork
from devices.ports import Phase
from orders import designs, placing
from orders.models import Lot, Movement, Reservation
from planning.models import Cell
from planning.tasks import plan_order
from tests.shop_files import ARCH


class VirtualClock:
    speed = 1

    def __init__(self):
        self.time = 0.0

    def now(self):
        return self.time


class Shop:
    def __init__(self, users):
        self.users = users
        self.clock = VirtualClock()
        self.agenda = None

    @property
    def cell(self):
        return Cell.objects.get(slug="workshop")

    def upload(self, data=ARCH, name="arch.ldr"):
        return designs.upload_design(ContentFile(data, name), self.users.customer).pk

    def place(self, product, quantity=1, **options):
        line = placing.Line(product, quantity, options)
        return placing.place_order(self.users.customer, [line]).order

    def order(self, product, quantity=1, **options):
        """Place and plan."""
        order = self.place(product, quantity, **options)
        plan_order(order.pk)
        order.refresh_from_db()
        return order

    def restart(self):
        """A new executor, which knows only what is in the database."""
        Executor.objects.all().delete()
        self.agenda = Agenda(Control.take(self.cell, Executor.objects.create()), self.clock)

    def tick(self):
        if not self.agenda:
            self.restart()
        self.agenda.tick()

    def run(self, until=None, rounds=20_000):
        """Run until the condition holds or, without one, until nothing more happens."""
        quiet = 0
        for _ in range(rounds):
            self.tick()
            if until and until():
                return
            running = SimulatedWork.objects.filter(phase=Phase.RUNNING)
            ends_at = running.aggregate(first=Min("ends_at"))["first"]
            quiet = 0 if ends_at else quiet + 1
            if quiet > 3:
                assert not until, "everything came to rest first"
                return
            self.clock.time = max(self.clock.time, ends_at or 0)
        raise AssertionError("it never came to rest")

    def simulate(self, device, function, **changes):
        """Change the simulator's model of a device."""
        component = Component.objects.get(device__name=device)
        component.settings[function] |= changes
        component.save()
        if self.agenda:
            self.agenda.survey()

    def thing(self, name):
        """How a machine or a piece stands in the simulator's own world."""
        return SimulatedThing.objects.get(name=name).state

    def piece(self, job, part):
        return self.thing(f"job-{job.pk}/{part}")


def status(order):
    order.refresh_from_db()
    return order.status


def commands(order, **filters):
    return Command.objects.filter(job__order=order, **filters)


def level(sku):
    totals = Lot.objects.filter(item__sku=sku).aggregate(a=Sum("on_hand"), b=Sum("reserved"))
    return totals["a"], totals["b"]


def assert_ledger_balances():
    for lot in Lot.objects.all():
        assert lot.on_hand == sum(row.quantity for row in Movement.objects.filter(lot=lot))
        assert lot.reserved == sum(row.quantity for row in Reservation.objects.filter(lot=lot))
