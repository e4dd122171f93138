from django.contrib import admin

from orders.admin.base import ReadOnly
from orders.models import AuditEntry


@admin.register(AuditEntry)
class AuditEntryAdmin(ReadOnly, admin.ModelAdmin):
    list_display = ["at", "user", "action", "path", "details"]
    search_fields = ["user", "action", "path", "details"]
    show_full_result_count = False
