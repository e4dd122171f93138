"""The admin as a whole: who may open what, what a page costs, and the stock's forms."""

import re

import pytest
from django.contrib import admin
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from devices import factory_file
from frontend.editor.urls import urlpatterns
from orders import catalogue
from orders.models import Design, Item, Location, Product
from planning import cells
from tests.shop import ARCH, assert_ledger_balances, level


def list_of(model):
    return reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_changelist")


def test_every_page_is_for_engineers_alone(demo):
    demo.operator.is_staff = True
    demo.operator.save()
    clients = {"operator": Client(), "customer": Client()}
    visitor = Client()
    for name, client in clients.items():
        client.force_login(getattr(demo, name))
    for route in urlpatterns[1:]:
        url = "/admin/" + re.sub("<int:.*?>", "1", str(route.pattern)).replace("<slug:slug>", "x")
        assert clients["operator"].post(url).status_code == 403, url
        for stranger in (clients["customer"], visitor):
            assert re.match("/sign-in/|/admin/login/", stranger.post(url).url), url
    assert "Workshop" not in clients["operator"].get("/admin/").text


def test_the_front_page_leads_to_every_list_and_each_record_opens(client, shop):
    shop.order("custom-bricks", design=shop.upload())
    shop.tick()
    client.force_login(User.objects.create_superuser("admin"))
    home = client.get("/admin/").text
    for model in admin.site._registry:
        assert f'href="{list_of(model)}"' in home
        assert client.get(list_of(model)).status_code == 200
        if row := model._default_manager.first():
            assert client.get(f"{list_of(model)}{row.pk}/change/").status_code == 200


def test_no_list_asks_more_of_the_database_for_more_rows(client, shop):
    client.force_login(User.objects.create_superuser("admin"))
    pages = [
        "/admin/",
        *(f"/admin/cells/workshop/{page}" for page in ("", "devices/", "revisions/")),
        *(f"/admin/products/desk-gadget/{page}" for page in ("", "revisions/")),
        *map(list_of, admin.site._registry),
    ]

    exported = factory_file.dump()

    def grow(name):
        cell = exported["cells"][0] | {"slug": name, "products": []}
        factory_file.load({"version": 1, "cells": [cell], "files": exported["files"]})
        Product.objects.create(slug=name, name=name, cell=name)
        shop.cell.devices.create(name=name, kind="painter", node="painting")
        cells.publish(shop.cell)
        draft = catalogue.draft(Product.objects.get(slug="desk-gadget"))
        draft.options.create(name=name, label=name, kind="boolean", default=False)
        catalogue.publish(draft)
        shop.order("custom-bricks", design=shop.upload())
        shop.tick()

    def queries(page):
        with CaptureQueriesContext(connection) as asked:
            assert client.get(page).status_code == 200
        return len(asked)

    grow("one")
    few = {page: queries(page) for page in pages}
    grow("two")
    assert {page: n for page in pages if (n := queries(page)) > few[page]} == {}


def test_stock_is_set_up_and_received_in_forms(submit):
    item = {"sku": "tag", "name": "Tag", "attributes-0": "colour", "attributes-1": "red"}
    submit("/admin/orders/item/add/", item)
    tag = Item.objects.get(sku="tag")
    assert tag.attributes == {"colour": "red"}
    submit("/admin/orders/location/add/", {"place": "workshop/painting"})
    lot = {"item": tag.pk, "location": Location.objects.get(station="painting").pk, "on_hand": 7}
    submit("/admin/orders/lot/add/", lot)
    assert level("tag") == (7, 0)
    assert_ledger_balances()


def test_a_design_is_read_on_upload(submit):
    def upload(data):
        return submit("/admin/orders/design/add/", {"upload": SimpleUploadedFile("arch.ldr", data)})

    assert "overlap" in upload(ARCH + ARCH)
    upload(ARCH)
    assert Design.objects.get(name="arch.ldr").brick_count == 6


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("Body colour", "Newly published: nothing"),
        ("Hue", "Desk gadget, revision 2"),
        ("[]", "line "),
    ],
)
def test_the_factory_goes_out_and_comes_in_through_the_browser(engineer, submit, name, answer):
    text = engineer.get("/admin/factory.yaml").text.replace("Body colour", name)
    file = SimpleUploadedFile("factory.yaml", text.encode())
    assert answer in submit("/admin/import/", {"file": file})
