"""The catalogue and the configurator."""

import uuid
from collections.abc import Mapping
from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import User
from django.core.files.base import ContentFile
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe
from django_htmx.http import trigger_client_event

from frontend import configurator
from frontend.access import SignedInRequest, for_roles
from frontend.drawing.product import Picture, picture_of
from frontend.forms import OrderForm
from orders import catalogue, designs, placing, roles
from orders.bill import bill_of
from orders.errors import Conflict, Refusal
from orders.lines import Line
from orders.models import Option, ProductRevision
from planning.solvers import assembly

UPLOADS = {
    "extensions": ",".join(assembly.EXTENSIONS),
    "max_bytes": designs.MAX_UPLOAD_BYTES,
    "megabytes": designs.MAX_UPLOAD_BYTES // 10**6,
}


@login_not_required
@require_safe
def catalogue_page(request: HttpRequest) -> HttpResponse:
    shelf = [(p, picture_for(p.current, {}, None)) for p in catalogue.on_sale() if p.current]
    may_order = request.user.is_anonymous or roles.has_role(request.user, roles.BUYERS)
    context = {"shelf": shelf, "may_order": may_order}
    return render(request, "frontend/portal/catalogue.html", context)


@for_roles(roles.BUYERS)
@never_cache  # going back must bring a new ticket
@require_http_methods(["GET", "HEAD", "POST"])
def configure(request: SignedInRequest, slug: str) -> HttpResponse:
    revision = _on_sale(slug)
    if request.method != "POST":
        return _configurator(request, revision, OrderForm(), configurator.given_in(request.GET))
    form, given = OrderForm(request.POST), configurator.given_in(request.POST)
    if not form.is_valid():
        return _configurator(request, revision, form, given)
    line = Line(slug, form.cleaned_data["quantity"], given)
    try:
        placed = placing.place_order(request.user, [line], f"portal-{form.cleaned_data['ticket']}")
    except Conflict:
        messages.warning(request, _("This form has placed an order. Send it again for another."))
        form = OrderForm({"quantity": line.quantity, "ticket": uuid.uuid4()})
        return _configurator(request, revision, form, given)
    except Refusal as refusal:
        return _configurator(request, revision, form, given, refusal)
    return redirect("order", placed.order.pk)


@for_roles(roles.BUYERS)
@require_safe
def preview(request: SignedInRequest, slug: str) -> HttpResponse:
    picture = picture_for(_on_sale(slug), configurator.given_in(request.GET), request.user)
    return render(request, "frontend/portal/preview.html", {"picture": picture})


@for_roles(roles.BUYERS)
@require_POST
def upload(request: SignedInRequest, slug: str, option: str) -> HttpResponse:
    """Answers with the option's control: the new design chosen, or the reason it is refused."""
    revision = _on_sale(slug)
    asked = get_object_or_404(revision.options, name=option, kind=Option.Kind.DESIGN)
    try:
        design = designs.upload_design(request.FILES.get("file", ContentFile(b"")), request.user)
        control = configurator.control(asked, {option: design.pk}, request.user)
    except Refusal as refusal:
        error = _("This file cannot be built. %(reason)s") % {"reason": refusal}
        control = configurator.control(asked, {}, request.user, error)
    context = {"product": revision.product, "control": control, "uploads": UPLOADS}
    response = render(request, "frontend/portal/design_control.html", context)
    return trigger_client_event(response, "design-chosen", after="settle")


def _on_sale(slug: str) -> ProductRevision:
    product = get_object_or_404(catalogue.on_sale(), slug=slug)
    assert product.current, "only a published product is on sale"
    return product.current


def picture_for(revision: ProductRevision, given: Mapping[str, Any], buyer: User | None) -> Picture:
    choices = configurator.choices_to_draw(revision, given, buyer)
    return picture_of(bill_of(revision, choices), revision.product.name)


def _configurator(
    request: SignedInRequest,
    revision: ProductRevision,
    form: OrderForm,
    given: Mapping[str, Any],
    refusal: Refusal | None = None,
) -> HttpResponse:
    errors = {refusal.field.partition(".options.")[2]: str(refusal)} if refusal else {}
    controls = [
        configurator.control(option, given, request.user, errors.pop(option.name, ""))
        for option in revision.options.all()
    ]
    context = {
        "product": revision.product,
        "controls": controls,
        "form": form,
        "errors": [*errors.values(), *(e for field in form for e in field.errors)],
        "picture": picture_for(revision, given, request.user),
        "uploads": UPLOADS,
    }
    return render(request, "frontend/portal/configure.html", context)
