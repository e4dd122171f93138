"""What an engineer does in the admin."""

from html.parser import HTMLParser

import pytest
from django.contrib import admin
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from devices.models import Component
from orders.models import Design, Item, Location, Product
from tests.shop import ARCH, assert_ledger_balances, level


class Form(HTMLParser):
    """The values that a browser would send for a page's form, untouched."""

    def __init__(self, html):
        super().__init__()
        self.values, self.name, self.in_text = {}, None, False
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        self.name, self.in_text = attrs.get("name", self.name), tag == "textarea"
        kind = attrs.get("type")
        if tag == "input" and kind != "submit" and (kind != "checkbox" or "checked" in attrs):
            self.values[self.name] = attrs.get("value", "on" if kind == "checkbox" else "")
        elif tag == "option" and "selected" in attrs:
            self.values[self.name] = attrs["value"]

    def handle_data(self, data):
        if self.in_text:
            self.values[self.name], self.in_text = data.removeprefix("\n"), False


@pytest.fixture
def engineer(client, demo):
    client.force_login(demo.engineer)
    return client


def page_of(row):
    return reverse(f"admin:{row._meta.app_label}_{row._meta.model_name}_change", args=[row.pk])


def edit(client, row, changes):
    values = Form(client.get(page_of(row)).text).values
    return client.post(page_of(row), values | changes, follow=True).text


def test_every_list_and_record_opens(engineer, shop):
    shop.order("custom-bricks", design=shop.upload())
    shop.tick()
    for model in admin.site._registry:
        route = reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_changelist")
        if model._meta.model_name in ("user", "group", "apitoken"):
            assert engineer.get(route).status_code == 403
        else:
            assert engineer.get(route).status_code == 200
            if row := model.objects.first():
                assert engineer.get(page_of(row)).status_code == 200


def test_saving_a_cell_publishes_it_only_if_it_changed_and_holds_together(engineer, shop):
    assert "revision 1" in edit(
        engineer, shop.cell, {"domain": shop.cell.domain.replace("\n", "\r\n")}
    )
    assert "revision 2" in edit(engineer, shop.cell, {"nodes-0-x": "2"})
    assert "No lane leads from printers" in edit(engineer, shop.cell, {"lanes-9-DELETE": "on"})
    assert shop.cell.current.number == 2


def test_a_domain_whose_probabilities_do_not_sum_to_one_is_not_stored(engineer, shop):
    before = shop.cell.domain
    page = edit(engineer, shop.cell, {"domain": before.replace("p: 0.15", "p: 0.25")})
    assert "the probabilities of move sum to 1.1, not 1" in page
    assert shop.cell.domain == before


def test_a_product_changes_through_a_draft(engineer, shop):
    product = Product.objects.get(slug="brick-house")
    change = {"options-0-default": '"blue"'}
    edit(engineer, product.current, change)
    assert product.current.options.first().default == "yellow"
    action = {"action": "draft", "_selected_action": product.pk}
    engineer.post(reverse("admin:orders_product_changelist"), action)
    edit(engineer, product.revisions.get(number=2), change | {"publish": "on"})
    assert shop.place("brick-house").lines.get().options["wall_colour"] == "blue"


def test_adding_a_lot_books_a_receipt(engineer):
    item, store = Item.objects.get(sku="gadget-base"), Location.objects.get(station="store")
    lot = {"item": item.pk, "location": store.pk, "on_hand": 7}
    assert engineer.post(reverse("admin:orders_lot_add"), lot).status_code == 302
    assert level("gadget-base") == (207, 0)
    assert_ledger_balances()


def test_a_design_is_read_on_upload(engineer):
    def upload(data):
        file = SimpleUploadedFile("arch.ldr", data)
        return engineer.post(reverse("admin:orders_design_add"), {"upload": file})

    assert "overlap" in upload(ARCH + ARCH).text
    upload(ARCH)
    assert Design.objects.get(name="arch.ldr").brick_count == 6


def test_a_simulated_devices_settings_are_checked(engineer):
    page = edit(engineer, Component.objects.first(), {"settings": '{"move": {"does": "drive"}}'})
    assert "move.seconds: is missing" in page
