from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.helpers import AdminForm
from django.http import HttpRequest
from django.template.response import TemplateResponse


def form_page(
    owner: admin.ModelAdmin,
    request: HttpRequest,
    form: forms.BaseForm,
    title: Any,
    verb: Any,
    about: Any,
) -> TemplateResponse:
    """An admin page with a few words, one form and one button."""
    layout: Any = AdminForm(form, [(None, {"fields": list(form.fields)})], {})  # type: ignore[arg-type]
    page = {"title": title, "verb": verb, "about": about, "adminform": layout, "opts": owner.opts}
    context = owner.admin_site.each_context(request) | page
    return TemplateResponse(request, "admin/devices/form_page.html", context)
