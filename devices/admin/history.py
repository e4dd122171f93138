"""Past alarms and commands, to read only."""

from django.contrib import admin

from devices.models import Alarm, Command
from orders.admin.base import ReadOnly


@admin.register(Alarm)
class AlarmAdmin(ReadOnly, admin.ModelAdmin):
    list_display = ["raised_at", "kind", "text", "answer", "taken_by", "is_open"]
    list_filter = ["is_open", "kind"]
    ordering = ["-id"]


@admin.register(Command)
class CommandAdmin(ReadOnly, admin.ModelAdmin):
    list_display = ["id", "text", "status", "job", "created_at"]
    list_select_related = ["job"]
    list_filter = ["status"]
    ordering = ["-id"]
