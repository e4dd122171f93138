"""The pages on which a product's draft is edited. The first change opens the draft."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from frontend.editor.pages import drafted, is_stored, page, sent
from frontend.editor.product_forms import OptionForm, PartForm, PricesForm, RuleForm
from frontend.editor.subjects import ProductSubject
from orders import catalogue
from orders.errors import Refusal
from orders.models import ProductRevision

CONTENT = {
    "options": (OptionForm, _("Add an option")),
    "rules": (RuleForm, _("Add a rule")),
    "parts": (PartForm, _("Add a part")),
}


def content(request: HttpRequest, subject: ProductSubject) -> HttpResponse:
    revision = subject.draft
    parts = revision.parts.select_related("design").defer("design__file", "design__document")
    return page(request, subject, "edit", "product", revision=revision, parts=parts)


def prices(request: HttpRequest, subject: ProductSubject) -> HttpResponse:
    form = PricesForm(initial=catalogue.own_values(subject.draft), **sent(request))

    def store() -> None:
        with _editing(subject) as draft:
            ProductRevision.objects.filter(pk=draft.pk).update(**form.cleaned_data)

    if is_stored(form, store):
        return drafted(request, subject.url())
    return page(request, subject, "edit", "form", form=form, title=_("Prices"), back=subject.url())


def row(request: HttpRequest, subject: ProductSubject, kind: str, pk: int = 0) -> HttpResponse:
    (form_class, adding), shown = CONTENT[kind], getattr(subject.draft, kind)
    edited = get_object_or_404(shown, pk=pk) if pk else shown.model(revision=subject.draft)
    title, is_removal = str(edited) if pk else adding, pk and "remove" in request.POST
    position = shown.filter(pk__lt=pk).count()

    def store() -> None:
        with _editing(subject) as draft:
            # Where the draft has only now been opened, it is the row's copy that changes.
            edited.pk = getattr(draft, kind).order_by("pk")[position].pk if pk else None
            edited.revision = draft
            (edited.delete if is_removal else edited.save)()

    form = Form(request.POST) if is_removal else form_class(instance=edited, **sent(request))
    if is_stored(form, store):
        return drafted(request, subject.url())
    return page(request, subject, "edit", "form", form=form, title=title, back=subject.url(), pk=pk)


@contextmanager
def _editing(subject: ProductSubject) -> Iterator[ProductRevision]:
    """The open draft, or a new one. It is closed again if it ends up as the revision in use."""
    product = subject.row
    with transaction.atomic():
        catalogue.lock(product)
        if (draft := catalogue.open_draft(product)) != (
            subject.draft if subject.has_changes else None
        ):
            raise Refusal(str(_("Somebody has changed this product meanwhile. Open it again.")))
        yield (draft := draft or catalogue.draft(product))
        draft.refresh_from_db()
        if product.current and _entered(draft) == _entered(product.current):
            draft.delete()


def _entered(revision: ProductRevision) -> list[Any]:
    rows = [revision, *(row for rows in catalogue.contents(revision).values() for row in rows)]
    return list(map(catalogue.own_values, rows))
