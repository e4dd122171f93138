from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import JSONField, QuerySet
from django.http import HttpRequest

from orders.admin.base import ReadOnly
from orders.errors import Refusal
from planning import cells
from planning.models import Cell, CellRevision, Device, Lane, Node, Plan


class NodeInline(admin.TabularInline):
    model = Node
    extra = 0


class LaneInline(admin.TabularInline):
    model = Lane
    extra = 0


class DeviceInline(admin.TabularInline):
    model = Device
    extra = 0
    formfield_overrides = {JSONField: {"widget": forms.TextInput}}


class CellForm(forms.ModelForm):
    class Meta:
        widgets = {
            "domain": forms.Textarea(
                {"rows": 30, "wrap": "off", "style": "font-family: monospace; width: 100%"}
            )
        }


@admin.register(Cell)
class CellAdmin(admin.ModelAdmin):
    form = CellForm
    list_display = ["name", "slug", "current"]
    list_select_related = ["current__cell"]
    inlines = [DeviceInline, NodeInline, LaneInline]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        # Products, stock and history all name a cell by its slug, and its plans rest on its kind.
        return ["slug", "kind", "current"] if obj else []

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        try:
            self.message_user(request, f"New plans use {cells.publish(form.instance)}.")
        except Refusal as refusal:
            self.message_user(request, f"Saved, but not yet in use. {refusal}", messages.ERROR)


@admin.register(CellRevision)
class CellRevisionAdmin(ReadOnly, admin.ModelAdmin):
    list_display = ["__str__", "published_at"]
    list_select_related = ["cell"]


@admin.register(Plan)
class PlanAdmin(ReadOnly, admin.ModelAdmin):
    list_display = ["__str__", "product_revision", "cell_revision", "planning_s"]
    list_select_related = ["product_revision__product", "cell_revision__cell"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Plan]:
        return super().get_queryset(request).defer("routing_data")
