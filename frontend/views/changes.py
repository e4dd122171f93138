"""A buyer changes a line of an open order, and is told the effect before it is made."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from frontend import configurator
from frontend.access import SignedInRequest, for_roles
from frontend.forms import ChangeForm
from frontend.state import progress
from frontend.views.catalogue import UPLOADS, picture_for
from frontend.views.dialogs import ask, cleaned, explains_refusals
from frontend.views.orders import visible_order
from orders import changing, options, roles
from orders.lines import Line
from orders.models import OrderLine


@for_roles(roles.BUYERS)
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
@explains_refusals
def change_line(request: SignedInRequest, pk: int, line: int) -> HttpResponse:
    current = get_object_or_404(visible_order(request, pk).lines, pk=line, quantity__gt=0)
    return _change(request, current) if request.method == "POST" else _offer(request, current)


def _offer(request: SignedInRequest, line: OrderLine) -> HttpResponse:
    buyer, given = line.order.customer, line.options | configurator.given_in(request.GET)
    picture = picture_for(line.revision, given, buyer)
    if "HX-Request" in request.headers:
        return render(request, "frontend/portal/preview.html", {"picture": picture})
    context = {
        "order": line.order,
        "product": line.revision.product,
        "controls": [configurator.control(o, given, buyer) for o in line.revision.options.all()],
        "form": ChangeForm(initial={"quantity": line.quantity}),
        "picture": picture,
        "uploads": UPLOADS if buyer == request.user else None,  # a design is its uploader's own
    }
    return render(request, "frontend/portal/change.html", context)


def _change(request: SignedInRequest, line: OrderLine) -> HttpResponse:
    order, given = line.order, cleaned(ChangeForm(request.POST))
    chosen = line.options | configurator.given_in(request.POST)
    choices = options.complete(line.revision, chosen, order.customer)
    wanted = OrderLine(revision=line.revision, quantity=given["quantity"], options=choices)
    lines = [_as_asked(wanted if each == line else each) for each in order.current_lines]
    effect = changing.preview_change(order, lines)
    # Work goes on while the buyer reads, so ask again if more of it would now be lost.
    loss = effect.stopped + effect.surplus
    if given["accepted_loss"] is None or loss > given["accepted_loss"]:
        context = {
            "order": order,
            "line": wanted,
            "choices": progress.choices_of(wanted),
            "prefix": configurator.PREFIX,
            "effect": effect,
            "loss": loss,
            "asks_again": given["accepted_loss"] is not None,
        }
        return ask(request, "change", context)
    changing.change_order(order.pk, request.user, lines)
    messages.success(request, _("The order has been changed."))
    return redirect("order", order.pk)


def _as_asked(line: OrderLine) -> Line:
    return Line(line.revision.product.slug, line.quantity, line.options)
