"""States of the demo factory for a browser to look at. Each gives the addresses of its pages."""

from functools import cache

from django.contrib.auth.models import User
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session
from django.db.models import F, Value
from django.db.models.functions import Concat, Left

from devices import operating
from devices.models import Alarm, Command
from devices.simulation.model import Fault
from frontend.basket import Basket
from orders import models, placing
from orders.lines import Line
from planning import cells
from planning.models import Cell, Device, Node
from tests.shop import commands
from tests.shop_files import CART

HOSTILE = "\"'><img data-x src=x>{{7*7}}"
IN_STOCK = {"colour": "red", "shape": "round", "knob_colour": "black"}


def _pages(customer=(), operator=()):
    return {
        "stranger": ["/", "/sign-in/", "/sign-up/", "/password/", "/password/x/y/"],
        "customer": ["/products/desk-gadget/", "/basket/", "/orders/", "/account/", *customer],
        "operator": [
            *("/dashboard/", "/dashboard/workshop/steps/", "/orders/", "/stock/", "/units/"),
            *("/schedule/", "/figures/"),
            *operator,
        ],
    }


def _pages_of(order):
    line, job, url = order.lines.first(), order.jobs.first(), f"/orders/{order.pk}/"
    return _pages(
        [url, f"{url}lines/{line.pk}/change/", f"{url}add/", f"{url}cancel/"],
        [url, f"/jobs/{job.pk}/", f"/commands/{job.commands.last().pk}/"],
    )


def empty(shop):
    return _pages(["/products/custom-bricks/"])


@cache
def busy(shop):
    """One order is finished, a house is half built, and a loaded vehicle is on its way."""
    shop.without_stand_in()
    design = shop.upload()
    done = shop.order("custom-bricks", design=design)
    shop.run()
    lines = [Line("brick-house"), Line("desk-gadget", 2, IN_STOCK)]
    order = placing.place_order(shop.users.customer, lines).order
    for key in Session.objects.values_list("pk", flat=True):
        if (session := SessionStore(key))["_auth_user_id"] == str(shop.users.customer.pk):
            Basket(session).add(*lines)
            session.save()
    placing.place_order(shop.users.erp, [Line("desk-gadget", 2)], "SO-1042")
    placing.place_order(shop.users.erp, [Line("gearbox")], "SO-1043")
    driving = Command.objects.filter(action="move", status="running")

    def is_on_its_way():
        loaded = commands(order, action="pickup", status="succeeded").count() > 2
        return loaded and any(
            c.route[3:] and c.arguments["from"] == c.route[1] for c in driving.all()
        )

    shop.run(until=is_on_its_way)
    pages, job = _pages_of(order), done.jobs.get()
    pages["customer"] += [
        f"/products/custom-bricks/?option-design={design}",
        f"/orders/{done.pk}/",
        f"/designs/{design}/instructions/",
    ]
    pages["operator"] += [f"/units/{job.serial}/"]
    return pages


@cache
def trouble(shop):
    """A jam, a device that is offline, an order short of stock, and a step for a person."""
    busy(shop)
    operating.inject_fault(shop.device("polisher"), Fault.JAM, "operator")
    operating.inject_fault(shop.device("printer-black"), Fault.OFFLINE, "operator")
    shop.order("custom-bricks", design=shop.upload(CART, "cart.ldr"))
    short = shop.place("desk-gadget", 900)
    shop.run(until=lambda: Alarm.objects.values("kind").distinct().order_by().count() > 1)
    shop.survey()
    jam = Alarm.objects.get(kind=Alarm.Kind.GAVE_UP)
    pages = _pages_of(jam.job.order)
    pages["customer"] += [
        f"/orders/{short.pk}/",
        "/products/desk-gadget/?option-colour=black&option-knob_colour=black&quantity=900",
    ]
    pages["operator"] += [f"/commands/{jam.command_id}/", "/dashboard/workshop/devices/polisher/"]
    return pages


def hostile(shop):
    """Every name that a person can type starts with markup."""
    named = {
        models.Product: ["name", "description"],
        models.Option: ["label"],
        models.Rule: ["name"],
        models.Design: ["name"],
        models.Item: ["name"],
        models.Lot: ["code"],
        models.Movement: ["note"],
        models.Event: ["text"],
        Cell: ["name"],
        Node: ["label"],
        Device: ["label"],
        Command: ["text", "detail"],
        Alarm: ["text", "taken_by"],
        User: ["username"],
    }
    pages = [busy(shop), trouble(shop)]
    for model, fields in named.items():
        for name in fields:
            longest = model._meta.get_field(name).max_length or 200
            model.objects.update(**{name: Left(Concat(Value(HOSTILE), F(name)), longest)})
    models.Item.objects.update(unit="<i data-x>")
    models.Order.objects.update(external_id=Concat(Value(HOSTILE), F("request_digest")))
    models.Job.objects.exclude(reason="").update(reason=f"{HOSTILE}, held by order 1")
    cells.publish(shop.cell)
    return {role: list(dict.fromkeys(pages[0][role] + pages[1][role])) for role in pages[0]}
