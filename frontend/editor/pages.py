"""What the editor's pages share: the frame with its tabs, and the way of a form."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from frontend.editor.subjects import Subject
from orders.errors import Refusal


def page(
    request: HttpRequest, subject: Subject, tab: str, template: str, **context: Any
) -> HttpResponse:
    tabs = [(subject.url(name), label, name == tab) for name, label in subject.tabs.items()]
    frame = {"subject": subject, "tabs": tabs, "tab": subject.tabs[tab]}
    return render(request, f"editor/{template}.html", frame | context)


def sent(request: HttpRequest) -> dict[str, Any]:
    """The arguments that bind a form to what was posted, if anything was."""
    return {"data": request.POST, "files": request.FILES} if request.method == "POST" else {}


def is_stored(form: forms.BaseForm, store: Callable[[], object]) -> bool:
    """Store a valid form, all or nothing. A `Refusal` becomes one of its errors."""
    if not form.is_valid():
        return False
    try:
        with transaction.atomic():
            store()
    except Refusal as refusal:
        form.add_error(refusal.field if refusal.field in form.fields else None, str(refusal))
    return form.is_valid()


def drafted(request: HttpRequest, url: str) -> HttpResponse:
    messages.success(request, _("Saved in the draft. Nothing changes until you publish it."))
    return redirect(url)
