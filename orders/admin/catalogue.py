from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import JSONField, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from orders import catalogue, designs
from orders.admin.base import ReadOnly
from orders.errors import Refusal
from orders.models import Design, Option, Part, Product, ProductRevision


class RevisionInline(ReadOnly, admin.TabularInline):
    model = ProductRevision
    fields = readonly_fields = ("number", "published_at")
    show_change_link = True


@admin.register(Product)
class ProductAdmin(admin.ModelAdmin):
    list_display = ["name", "slug", "cell", "current", "on_sale"]
    list_select_related = ["current__product"]
    prepopulated_fields = {"slug": ["name"]}
    readonly_fields = ["current"]
    inlines = [RevisionInline]
    actions = ["draft"]

    def response_add(self, request: HttpRequest, obj: Product, *args: Any) -> HttpResponse:
        self.message_user(request, f"Now give {obj} its options and parts, and publish it.")
        return redirect("admin:orders_productrevision_change", catalogue.draft(obj).pk)

    @admin.action(description="Draft a new revision", permissions=["change"])
    def draft(self, request: HttpRequest, products: QuerySet[Product]) -> HttpResponse:
        drafts = [catalogue.draft(product) for product in products]
        return redirect("admin:orders_productrevision_change", drafts[0].pk)


class DraftInline:
    """Editable only until the revision is published, because orders pin it."""

    extra = 0
    formfield_overrides: Any = {JSONField: {"widget": forms.Textarea({"rows": 2, "cols": 60})}}

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        is_draft = not (obj and obj.published_at)
        return is_draft and request.user.has_perm("orders.change_productrevision")

    has_add_permission = has_delete_permission = has_change_permission


class OptionInline(DraftInline, admin.StackedInline):
    model = Option


class PartInline(DraftInline, admin.StackedInline):
    model = Part
    raw_id_fields = ["design"]


class RevisionForm(forms.ModelForm):
    publish = forms.BooleanField(
        required=False, help_text="Use this revision for new orders. It then cannot change."
    )


@admin.register(ProductRevision)
class RevisionAdmin(admin.ModelAdmin):
    form = RevisionForm
    list_display = ["__str__", "published_at"]
    list_select_related = ["product"]
    fields = ["product", "number", "published_at", "publish"]
    readonly_fields = ["product", "number", "published_at"]
    inlines = [OptionInline, PartInline]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False  # a draft starts from its product

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return bool(obj and not obj.published_at and super().has_delete_permission(request, obj))

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        if form.cleaned_data["publish"]:
            try:
                catalogue.publish(form.instance)
                self.message_user(request, f"New orders now use {form.instance}.")
            except Refusal as refusal:
                self.message_user(request, f"Saved, but not published. {refusal}", messages.ERROR)


class DesignForm(forms.ModelForm):
    upload = forms.FileField(
        label="File", help_text="LDraw, MPD, brick JSON, or a mechanism in YAML."
    )

    def clean_upload(self) -> None:
        try:
            self.instance = designs.read_design(self.cleaned_data["upload"])
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None


@admin.register(Design)
class DesignAdmin(admin.ModelAdmin):
    form = DesignForm
    list_display = ["name", "id", "owner", "brick_count", "created_at"]
    list_select_related = ["owner"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Design]:
        return super().get_queryset(request).defer("file", "document")

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        return ["name", "owner", "parts_list", "manual"] if obj else ["upload"]

    # Orders name a design by its id, so it neither changes nor goes away.
    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    has_delete_permission = has_change_permission
