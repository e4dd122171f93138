"""The demo factory in virtual time: real planners, executor and simulator, with no waiting."""

import json
import re
from types import SimpleNamespace

from django.contrib.auth.models import Group, User
from django.core.files.base import ContentFile
from django.db.models import Min, Sum

from devices.execution.agenda import Agenda
from devices.execution.control import Control
from devices.models import (
    Alarm,
    Command,
    Component,
    Executor,
    Lease,
    Run,
    SimulatedBrick,
    SimulatedCell,
    SimulatedThing,
    SimulatedWork,
)
from devices.ports import Phase
from devices.simulation.operator import stand_in
from factory.demo import load_demo
from orders import designs, placing
from orders.models import Job, Lot, Movement, Reservation
from orders.roles import Role
from planning import cells
from planning.models import Cell, Device, TaskPlan
from planning.tasks import plan_order, plan_situation
from tests.shop_files import ARCH


def open_demo():
    """The demo factory, and a user for each role."""
    load_demo()
    users = {}
    for role in Role:
        users[role.value] = User.objects.create_user(role.value, is_staff=role == Role.ENGINEER)
        users[role.value].groups.add(Group.objects.get(name=role.value))
    return SimpleNamespace(**users)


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
        self.executor, self.agendas = None, {}

    @property
    def agenda(self):
        """The workshop's."""
        return self.agendas.get("workshop")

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
        self.executor, self.agendas = Executor.objects.create(), {}
        self.take_cells()

    def take_cells(self):
        """Those that have had a job, or else the workshop. Idle cells would only cost time."""
        used = set(Job.objects.order_by().values_list("cell", flat=True).distinct())
        for cell in Cell.objects.filter(slug__in=(used or {"workshop"}) - self.agendas.keys()):
            self.agendas[cell.slug] = Agenda(Control.take(cell, self.executor), self.clock)

    def survey(self):
        for agenda in self.agendas.values():
            agenda.survey()

    def tick(self):
        """One tick, with the workers answering at once whatever they are asked."""
        if not self.agendas:
            self.restart()
        while True:
            self.take_cells()
            for agenda in self.agendas.values():
                agenda.tick()
            if not self.plan():
                return

    def plan(self):
        orders = set(Job.objects.filter(status="received").values_list("order", flat=True))
        situations = list(TaskPlan.objects.filter(status="pending").values_list("pk", flat=True))
        for order in sorted(orders):
            plan_order(order)
        for situation in situations:
            plan_situation(situation)
        return bool(orders or situations)

    def advance(self):
        """Go to the next moment at which something is due. False if nothing is."""
        now, alarms = self.clock.time, Alarm.objects.filter(is_open=True)
        due = [SimulatedWork.objects.filter(phase=Phase.RUNNING).aggregate(at=Min("ends_at"))["at"]]
        if alarms.exists():
            for agenda in self.agendas.values():
                stand_in(agenda.cell, now)
            due += [now if a.answer else None if a.taken_by else a.stand_in_at for a in alarms]
        due = [at for at in due if at is not None]
        self.clock.time = max(now, min(due, default=now))
        return bool(due)

    def run(self, until=None, rounds=20_000):
        """Run until the condition holds or, without one, until nothing more happens."""
        quiet = 0
        for _ in range(rounds):
            self.tick()
            if until and until():
                return
            quiet = 0 if self.advance() else quiet + 1
            if quiet:
                self.survey()
            if quiet > 2:
                assert not until, "everything came to rest first"
                return
        raise AssertionError("it never came to rest")

    def device(self, name):
        return Device.objects.get(name=name)

    def without_stand_in(self):
        SimulatedCell.objects.update(operator_delay_s=None)

    def simulate(self, device, function, **changes):
        """Change the simulator's model of a device."""
        component = Component.objects.get(device__name=device)
        component.settings[function] |= changes
        component.save()
        self.survey()

    def set_planner(self, **settings):
        """Replace the assembly planner's settings. No verdict depends on the machine's speed."""
        cell, settings = self.cell, json.dumps({"stability_s": 60} | settings)
        cell.domain = re.sub("  settings: .*", f"  settings: {settings}", cell.domain)
        cell.save()
        cells.publish(cell)

    def thing(self, name):
        """How a machine or a piece stands in the simulator's own world."""
        return SimulatedThing.objects.get(name=name).state

    def piece(self, job, part):
        name = job.run.piece(part)
        return self.thing(name) | {
            "bricks": list(SimulatedBrick.objects.filter(site=name).values())
        }


def status(order):
    order.refresh_from_db()
    return order.status


def commands(order, **filters):
    return Command.objects.filter(job__order=order, **filters)


def assert_floor_is_clear():
    """Judged in the simulator's own world, which refuses collisions and overfull stations."""
    assert not Command.objects.filter(detail__startswith="refused").exists()
    assert not SimulatedWork.objects.exclude(detail="").exists()
    assert not SimulatedThing.objects.exclude(occupies__in=["", "dispatch"]).exists()
    machines = SimulatedThing.objects.exclude(name__contains="/")
    assert not [
        machine for machine in machines if machine.state["carries"] or machine.state["supports"]
    ]
    for rows in (Reservation.objects, Lease.objects, Run.objects.filter(is_open=True)):
        assert not rows.exists()
    assert_ledger_balances()


def level(sku):
    totals = Lot.objects.filter(item__sku=sku).aggregate(a=Sum("on_hand"), b=Sum("reserved"))
    return totals["a"], totals["b"]


def assert_ledger_balances():
    for lot in Lot.objects.all():
        assert lot.on_hand == sum(row.quantity for row in Movement.objects.filter(lot=lot))
        assert lot.reserved == sum(row.quantity for row in Reservation.objects.filter(lot=lot))
