"""The G-code of parts."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from devices import programs
from devices.commissioning.fields import WIDE
from devices.models import Program
from orders.models import Part
from planning.models import Device
from planning.solvers.documents import InputError


class ProgramForm(forms.ModelForm):
    file = forms.FileField(
        label=_("G-code"), required=False, help_text=_("Pack a large one with gzip.")
    )

    class Meta:
        widgets = {"conditions": forms.TextInput(WIDE)}

    def clean_file(self) -> None:
        if file := self.cleaned_data["file"]:
            try:
                programs.store(self.instance, file.read(), file.name)
            except InputError as error:
                raise forms.ValidationError(f"{error}.") from None
        elif not self.instance.pk:
            raise forms.ValidationError(_("Choose a file."))

    def clean(self) -> dict[str, Any] | None:
        if product := self.cleaned_data.get("product"):
            self._check_among("part", Part.objects.filter(revision__product=product))
            self._check_among("device", Device.objects.filter(cell__slug=product.cell))
        return super().clean()

    def _check_among(self, field: str, rows: QuerySet) -> None:
        names = sorted(set(rows.values_list("name", flat=True)))
        if (name := self.cleaned_data.get(field)) and name not in names:
            self.add_error(field, _("Choose one of: %(names)s.") % {"names": ", ".join(names)})


@admin.register(Program)
class ProgramAdmin(admin.ModelAdmin):
    form = ProgramForm
    list_display = ["file_name", "product", "part", "conditions", "device"]
    list_select_related = ["product"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Program]:
        return super().get_queryset(request).defer("gzipped")
