from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from orders.admin.base import ReadOnly
from orders.models import ApiToken, Event, Job, Order, OrderLine


class LineInline(ReadOnly, admin.TabularInline):
    model = OrderLine


class JobInline(ReadOnly, admin.TabularInline):
    model = Job
    fields = ["cell", "status", "reason", "started_at", "finished_at"]


@admin.register(Order)
class OrderAdmin(ReadOnly, admin.ModelAdmin):
    list_display = ["__str__", "customer", "external_id", "status", "placed_at"]
    list_select_related = ["customer"]
    list_filter = ["status"]
    search_fields = ["external_id"]
    inlines = [LineInline, JobInline]


@admin.register(Event)
class EventAdmin(ReadOnly, admin.ModelAdmin):
    list_display = ["at", "cell", "order", "kind", "text"]
    list_select_related = ["order"]
    ordering = ["-id"]


@admin.register(ApiToken)
class ApiTokenAdmin(ReadOnly, admin.ModelAdmin):
    """Tokens come from the `token` command. Deleting one revokes it."""

    list_display = ["__str__", "created_at"]
    list_select_related = ["user"]

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm("orders.delete_apitoken")
