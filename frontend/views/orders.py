"""The list of orders, the live page of one, and what can be done to it."""

from collections.abc import Callable

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from frontend.access import for_roles
from frontend.drawing.product import draw_build
from frontend.state import history, progress, summaries
from frontend.state.unit import Unit, units_of
from orders import changing, lifecycle, roles
from orders.errors import Conflict
from orders.models import Order

ORDERS_PER_PAGE = 20


@for_roles(roles.EVERYONE)
@require_safe
def order_list(request: HttpRequest) -> HttpResponse:
    orders = summaries.summarised(Order.objects.visible_to(request.user))
    context = {
        "page": Paginator(orders, ORDERS_PER_PAGE).get_page(request.GET.get("page")),
        "sees_all": roles.has_role(request.user, roles.INSIDERS),
        "may_order": roles.has_role(request.user, roles.BUYERS),
    }
    return render(request, "frontend/portal/orders.html", context)


@for_roles(roles.EVERYONE)
@never_cache
@require_safe
def order_page(request: HttpRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(summaries.summarised(Order.objects.visible_to(request.user)), pk=pk)
    context = {
        "order": order,
        "stages": progress.stages(order),
        "lines": progress.lines(order),
        "waits": progress.waits(order),
        "on_the_floor": progress.on_the_floor(order),
        "unit": Unit(progress.job_to_show(order, request.GET.get("unit", ""))),
        "history": history.of_order(order),
        "may_cancel": roles.has_role(request.user, roles.CANCELLERS),
        "may_act": roles.has_role(request.user, roles.OPERATORS),
    }
    template = "order_live" if "HX-Request" in request.headers else "order"
    return render(request, f"frontend/portal/{template}.html", context)


@for_roles(roles.EVERYONE)
@require_safe
def bricks(request: HttpRequest, pk: int, job: int, part: str) -> HttpResponse:
    """Fetched once for each plan. The page then uncovers its bricks as the steps are done."""
    unit = Unit(get_object_or_404(units_of(_visible(request, pk)), pk=job))
    for build in unit.builds:
        if build.part.name == part:
            return HttpResponse(draw_build(build.part, build.placed_at))
    raise Http404


@for_roles(roles.CANCELLERS)
@require_http_methods(["GET", "HEAD", "POST"])
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    order = _visible(request, pk)
    if request.method == "POST":
        return _act(request, lifecycle.cancel_order, order)
    template = "cancel_form" if "HX-Request" in request.headers else "cancel"
    return render(request, f"frontend/portal/{template}.html", {"order": order})


@for_roles(roles.OPERATORS)
@require_POST
def resume(request: HttpRequest, pk: int) -> HttpResponse:
    return _act(request, changing.resume_order, _visible(request, pk))


def _visible(request: HttpRequest, pk: int) -> Order:
    return get_object_or_404(Order.objects.visible_to(request.user), pk=pk)


def _act(request: HttpRequest, service: Callable[[int], Order], order: Order) -> HttpResponse:
    try:
        service(order.pk)
    except Conflict as conflict:
        messages.warning(request, str(conflict))
    back = request.GET.get("next", "")
    if back.startswith("/") and url_has_allowed_host_and_scheme(back, allowed_hosts=None):
        return redirect(back)
    return redirect("order", order.pk)
