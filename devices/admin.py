from typing import Any

from django import forms
from django.contrib import admin

from devices.adapters import ADAPTERS
from devices.models import Command, Component
from orders.admin.base import ReadOnly
from planning.solvers.documents import InputError


class ComponentForm(forms.ModelForm):
    adapter = forms.ChoiceField(choices=[(name, name) for name in ADAPTERS])

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if "adapter" in values and "settings" in values:
            values["settings"] = values["settings"] or {}
            try:
                ADAPTERS[values["adapter"]].check_settings(values["settings"])
            except InputError as error:
                self.add_error("settings", str(error))
        super().clean()
        return values


@admin.register(Component)
class ComponentAdmin(admin.ModelAdmin):
    form = ComponentForm
    list_display = ["device", "device__cell", "adapter", "seen_at", "fault"]
    list_select_related = ["device__cell"]


@admin.register(Command)
class CommandAdmin(ReadOnly, admin.ModelAdmin):
    list_display = ["id", "text", "status", "job", "created_at"]
    list_select_related = ["job"]
    list_filter = ["status"]
    ordering = ["-id"]
