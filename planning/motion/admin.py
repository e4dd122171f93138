from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from orders.admin.base import ReadOnly
from planning.models import ArmPath, Cell, Mesh
from planning.motion import areas, pallets
from planning.solvers.documents import InputError


class UploadForm(forms.ModelForm):
    upload = forms.FileField(label=_("File"), help_text=_("STL, OBJ or 3MF."))

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if (upload := given.get("upload")) and "units" in given:
            self.instance.units = given["units"]
            try:
                self.instance.read(upload.read(), upload.name)
            except InputError as error:
                raise forms.ValidationError({"upload": str(error)}) from None
            given["units"] = self.instance.units
        return given | (super().clean() or {})


@admin.register(Mesh)
class MeshAdmin(admin.ModelAdmin):
    """The file cannot be changed, since areas name its triangles, nor the name, which parts use."""

    list_display = ["name", "units", "area_names", "view"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Mesh]:
        return super().get_queryset(request).defer("file", "geometry").prefetch_related("areas")

    def get_form(
        self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any
    ) -> Any:
        if not obj:
            return super().get_form(request, obj, change, **kwargs | {"form": UploadForm})
        form = super().get_form(request, obj, change, **kwargs)
        if units := form.base_fields.get("units"):
            units.required, units.help_text = True, ""
        return form

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["name", "view"] if obj else []

    def response_add(self, request: HttpRequest, obj: Mesh, *args: Any) -> HttpResponse:
        return redirect(obj)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        *found, protected = super().get_deleted_objects(objs, request)
        users = (areas.users_of(area) for mesh in objs for area in mesh.areas.all())
        return *found, [*protected, *{str(part.revision) for parts in users for part in parts}]

    @admin.display(description=_("areas"))
    def area_names(self, mesh: Mesh) -> str:
        return ", ".join(area.name for area in mesh.areas.all())

    @admin.display(description=_("3D view"))
    def view(self, mesh: Mesh) -> str:
        return format_html('<a href="{}">{}</a>', mesh.get_absolute_url(), _("Pick areas"))


@admin.register(ArmPath)
class ArmPathAdmin(ReadOnly, admin.ModelAdmin):
    list_display = ["__str__", "status", "length_mm", "reason", "view"]
    exclude = ["claimed_at"]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        cells = Cell.objects.filter(kind=Cell.Kind.TOURS).select_related("current")
        stacking = [cell for cell in cells if cell.current and pallets.palletiser(cell.current)]
        return super().changelist_view(request, {"stacking_cells": stacking})

    @admin.display(description=_("3D view"))
    def view(self, path: ArmPath) -> str:
        return format_html('<a href="{}">{}</a>', path.get_absolute_url(), _("Look at it"))
