"""The admin's pages for calendars and maintenance windows."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from devices.models import CellCalendar, Maintenance, Schedule
from planning.solvers.schedule.calendar import WEEKDAYS

SHIFTS = _(
    "Such as 08:00-12:00, 12:30-17:00, or 22:00-06:00 for a night that starts on that day. "
    "Leave a day empty to close it."
)


class Reschedules(admin.ModelAdmin):
    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        Schedule.objects.filter(cell=obj.cell).update(made_at=None)


@admin.register(CellCalendar)
class CalendarAdmin(Reschedules):
    list_display = ["cell", "time_zone", *WEEKDAYS]
    fieldsets = [
        (None, {"fields": ["cell", "time_zone"]}),
        (_("Shifts"), {"fields": WEEKDAYS, "description": SHIFTS}),
        (_("Exceptions"), {"fields": ["holidays", "unattended"]}),
    ]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["cell"] if obj else []


@admin.register(Maintenance)
class MaintenanceAdmin(Reschedules):
    list_display = ["starts_at", "ends_at", "cell", "device", "note"]
    list_filter = ["cell"]
    ordering = ["-starts_at"]
