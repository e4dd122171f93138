"""The admin's pages for a cell's simulation."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from devices.models import SimulatedCell, SimulatedKitting
from devices.simulation.kitting.supply import Conditions
from planning.solvers.documents import InputError, validate


@admin.register(SimulatedCell)
class SimulatedCellAdmin(admin.ModelAdmin):
    fields = list_display = ("cell", "operator_delay_s")

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["cell"] if obj else []

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False  # it holds the clock


class ConditionsForm(forms.ModelForm):
    def clean_conditions(self) -> Any:
        conditions = self.cleaned_data["conditions"] or {}
        try:
            validate(Conditions, conditions)
        except InputError as error:
            raise forms.ValidationError(str(error)) from None
        return conditions


@admin.register(SimulatedKitting)
class SimulatedKittingAdmin(SimulatedCellAdmin):
    form = ConditionsForm
    fields = list_display = ("cell", "conditions")

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        obj.save(update_fields=["conditions"] if change else None)  # the world has moved on
