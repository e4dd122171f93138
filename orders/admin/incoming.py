"""ERPNext sites, item codes, and the orders that other systems have sent."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from orders import options, roles
from orders.admin.base import ReadOnly
from orders.erp import incoming
from orders.errors import Refusal
from orders.models import ErpnextSite, IncomingOrder, ItemCode, Option, ProductRevision


class SiteForm(forms.ModelForm):
    def clean_buyer(self) -> Any:
        if not roles.has_role(self.cleaned_data["buyer"], roles.BUYERS):
            raise forms.ValidationError(_("Choose a user with the erp or the customer role."))
        return self.cleaned_data["buyer"]


@admin.register(ErpnextSite)
class ErpnextSiteAdmin(admin.ModelAdmin):
    form = SiteForm
    list_display, list_select_related = ["slug", "buyer", "address"], ["buyer"]

    @admin.display(description=_("Request URL in ERPNext"))
    def address(self, site: ErpnextSite) -> str:
        return f"{settings.PUBLIC_URL}{reverse('erpnext', args=[site.slug])}"


class ItemCodeForm(forms.ModelForm):
    def clean_options(self) -> dict[str, Any]:
        given, product = self.cleaned_data["options"] or {}, self.cleaned_data.get("product")
        if not isinstance(given, dict):
            raise forms.ValidationError(_('Write a mapping, such as {"colour": "red"}.'))
        try:
            if product and product.current:
                _check_choices(product.current, given)
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None
        return given


def _check_choices(revision: ProductRevision, given: dict[str, Any]) -> None:
    """Each by itself, since an order may add the other options."""
    offered = {option.name: option for option in revision.options.all()}
    for name, value in given.items():
        if name not in offered:
            raise Refusal(_("The product's options are: %s.") % ", ".join(offered))
        if offered[name].kind != Option.Kind.DESIGN:
            options.read(offered[name], value, buyer=None)


@admin.register(ItemCode)
class ItemCodeAdmin(admin.ModelAdmin):
    form = ItemCodeForm
    list_display, list_select_related = ["code", "product", "options"], ["product"]
    search_fields = ["code"]

    def save_model(self, request: HttpRequest, obj: ItemCode, form: Any, change: bool) -> None:
        obj.save()
        incoming.release(IncomingOrder.objects.all())


@admin.register(IncomingOrder)
class IncomingOrderAdmin(ReadOnly, admin.ModelAdmin):
    list_display = ["external_id", "buyer", "state", "reason", "order", "changed_at"]
    list_filter, list_select_related = ["state"], ["buyer", "order"]
    search_fields, actions = ["external_id"], ["release", "discard"]

    def has_release_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("orders.change_incomingorder")

    @admin.action(description=_("Try the selected held orders again"), permissions=["release"])
    def release(self, request: HttpRequest, orders: QuerySet[IncomingOrder]) -> None:
        self.message_user(request, _("Orders tried again: %d.") % incoming.release(orders))

    @admin.action(description=_("Discard the selected held orders"), permissions=["release"])
    def discard(self, request: HttpRequest, orders: QuerySet[IncomingOrder]) -> None:
        count, _rows = orders.filter(state=IncomingOrder.State.HELD, order=None).delete()
        self.message_user(request, _("Orders discarded: %d.") % count)
