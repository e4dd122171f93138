import re

import pytest
from django.contrib.auth.models import Group, User
from django.test import Client

from orders.models import Lot
from tests.shop import status

ROLES = {"customer", "operator", "engineer", "erp"}
PAGES = {
    ("get", "/products/brick-house/"): {"customer", "erp"},
    ("get", "/products/brick-house/preview/"): {"customer", "erp"},
    ("post", "/products/custom-bricks/upload/design/"): {"customer", "erp"},
    ("get", "/account/"): ROLES,
    ("get", "/basket/"): {"customer", "erp"},
    ("post", "/basket/none/remove/"): {"customer", "erp"},
    ("post", "/orders/{order}/again/"): {"customer", "erp"},
    ("get", "/orders/{order}/add/"): {"customer", "erp"},
    ("post", "/orders/{order}/add/brick-house/"): {"customer", "erp"},
    ("post", "/orders/{order}/lines/{line}/remove/"): {"customer", "erp"},
    ("get", "/orders/{order}/lines/{line}/drawing/"): ROLES,
    ("get", "/dashboard/workshop/steps/"): {"operator", "engineer"},
    ("get", "/jobs/{job}/"): {"operator", "engineer"},
    ("get", "/commands/{command}/"): {"operator", "engineer"},
    ("post", "/stock/lots/{lot}/move/"): {"operator"},
    ("get", "/orders/"): ROLES,
    ("get", "/orders/{order}/"): ROLES,
    ("get", "/orders/{order}/units/{job}/house/"): ROLES,
    ("get", "/orders/{order}/cancel/"): {"customer", "erp", "operator"},
    ("post", "/orders/{order}/cancel/"): {"customer", "erp", "operator"},
    ("post", "/orders/{order}/resume/"): {"operator"},
    ("get", "/dashboard/"): {"operator", "engineer"},
    ("get", "/dashboard/workshop/"): {"operator", "engineer"},
    ("get", "/stock/"): {"operator", "engineer", "erp"},
    ("post", "/stock/receipts/"): {"operator"},
    ("get", "/stock/lots/{lot}/count/"): {"operator"},
    ("post", "/stock/lots/{lot}/count/"): {"operator"},
    ("get", "/orders/{order}/lines/{line}/change/"): {"customer", "erp"},
    ("post", "/orders/{order}/lines/{line}/change/"): {"customer", "erp"},
    ("get", "/orders/{order}/menu/"): {"operator"},
    ("post", "/orders/{order}/priority/"): {"operator"},
    ("get", "/jobs/{job}/scrap/"): {"operator"},
    ("post", "/jobs/{job}/scrap/"): {"operator"},
    ("get", "/jobs/{job}/plan/"): {"engineer"},
    ("get", "/jobs/{job}/plan/rmdp.json"): {"engineer"},
    ("get", "/units/"): {"operator", "engineer", "erp"},
    ("get", "/units/{serial}/"): {"operator", "engineer", "erp"},
    ("post", "/dashboard/workshop/pause/"): {"operator"},
    ("post", "/dashboard/workshop/resume/"): {"operator"},
    ("get", "/dashboard/workshop/devices/agv/"): {"operator"},
    ("post", "/dashboard/workshop/devices/agv/take-out/"): {"operator"},
    ("post", "/dashboard/workshop/devices/agv/put-back/"): {"operator"},
    ("post", "/dashboard/workshop/devices/agv/fault/"): {"operator"},
    ("post", "/dashboard/workshop/devices/agv/repair/"): {"operator"},
    ("post", "/alarms/{alarm}/take/"): {"operator"},
    ("post", "/alarms/{alarm}/answer/"): {"operator"},
}


def test_each_page_admits_only_its_roles(shop, visit):
    order = shop.order("brick-house")
    shop.tick()
    order.jobs.update(serial="SN1")
    job = order.jobs.get()
    alarm = job.alarms.create(cell=shop.cell, kind="leftovers", choices=["keep"])
    ids = {"order": order.pk, "line": job.line_id, "job": job.pk, "serial": job.serial}
    ids["command"] = job.commands.first().pk
    clients = {role: visit(role) for role in ROLES}
    for (method, pattern), allowed in PAGES.items():
        url = pattern.format(**ids, alarm=alarm.pk, lot=Lot.objects.first().pk)
        assert getattr(Client(), method)(url).url.startswith("/sign-in/"), url
        for role, client in clients.items():
            response = getattr(client, method)(url)
            if role in allowed:
                assert response.status_code in (200, 302), (role, url)
            else:
                assert response.status_code == 403, (role, url)
                assert "This is not for your role" in response.text


@pytest.mark.parametrize(
    ("role", "landing", "links"),
    [
        ("customer", "/", ["Catalogue", "Basket", "My orders"]),
        (
            "operator",
            "/dashboard/",
            ["Dashboard", "Orders", "Stock", "Trace", "Schedule", "Figures"],
        ),
        (
            "engineer",
            "/admin/",
            [
                "Dashboard",
                "Orders",
                "Stock",
                "Trace",
                "Schedule",
                "Figures",
                "What if",
                "Engineering",
                "API",
            ],
        ),
        ("erp", "/orders/", ["Catalogue", "Basket", "Orders", "Stock", "Trace", "API"]),
    ],
)
def test_each_role_has_its_own_start_and_navigation(demo, client, role, landing, links):
    user = getattr(demo, role)
    user.set_password("a long phrase")
    user.save()
    assert client.post("/sign-in/", {"username": role, "password": "a long phrase"}).url == landing
    navigation = re.search(r"<nav.*?</nav>", client.get("/").text, re.DOTALL)[0]
    assert re.findall(r">([^<>]+)</a>", navigation) == links
    client.post("/sign-out/")
    assert client.get("/orders/").status_code == 302


def test_a_customer_cannot_find_the_order_of_another(shop, client):
    order = shop.place("brick-house")
    other = User.objects.create_user("other")
    other.groups.add(Group.objects.get(name="customer"))
    client.force_login(other)
    url = f"/orders/{order.pk}/"
    assert url not in client.get("/orders/").text
    assert client.get(url).status_code == 404
    assert client.get(f"{url}units/{order.jobs.get().pk}/house/").status_code == 404
    assert client.post(f"{url}cancel/").status_code == 404
    assert client.get(f"{url}lines/{order.lines.get().pk}/change/").status_code == 404
    assert client.post(f"{url}again/").status_code == 404
    assert client.post(f"{url}add/brick-house/").status_code == 404
    assert status(order) == "received"


def test_errors_have_friendly_pages(demo, monkeypatch):
    client = Client(raise_request_exception=False, enforce_csrf_checks=True)
    assert "There is nothing here" in client.get("/nowhere/").text
    assert "This form has expired" in client.post("/sign-in/").text
    monkeypatch.setattr("orders.catalogue.on_sale", lambda: 1 / 0)
    assert "Something went wrong on our side" in client.get("/").text
