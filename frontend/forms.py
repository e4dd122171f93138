"""Forms only read text. The services in `orders` decide what is allowed."""

import uuid

from django import forms
from django.utils.translation import gettext_lazy as _

from orders import lines, stock
from orders.models import Item, Location


class OrderForm(forms.Form):
    quantity = forms.IntegerField(
        label=_("Quantity"),
        initial=1,
        widget=forms.NumberInput({"min": 1, "max": lines.MAX_UNITS}),
    )
    # Each showing of the form has its own, so sending it twice places one order.
    ticket = forms.UUIDField(initial=uuid.uuid4, widget=forms.HiddenInput)


class ReceiptForm(forms.Form):
    item = forms.ModelChoiceField(
        Item.objects.all(), label=_("Item"), to_field_name="sku", empty_label=_("Choose an item")
    )
    location = forms.ModelChoiceField(
        Location.objects.all(), label=_("Put away at"), empty_label=_("Choose a station")
    )
    quantity = forms.IntegerField(
        label=_("Quantity"), widget=forms.NumberInput({"min": 1, "max": stock.MAX_RECEIPT})
    )
    code = forms.CharField(label=_("Lot number (optional)"), max_length=100, required=False)
