"""The list of orders, and the live page of one."""

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from frontend.access import ENGINEERS, for_roles
from frontend.drawing.product import draw_build
from frontend.state import history, progress, summaries
from frontend.state.unit import Unit, units_of
from orders import roles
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
    held = roles.roles_of(request.user)
    context = {
        "order": order,
        "stages": progress.stages(order),
        "lines": progress.lines(order),
        "waits": progress.waits(order),
        "on_the_floor": progress.on_the_floor(order),
        "unit": Unit(progress.job_to_show(order, request.GET.get("unit", ""))),
        "finished": progress.finished(order),
        "history": history.of_order(order),
        "may_change": held & roles.BUYERS,
        "may_cancel": held & roles.CANCELLERS,
        "may_act": held & roles.OPERATORS,
        "may_trace": held & roles.INSIDERS,
        "may_inspect": held & ENGINEERS,
    }
    template = "order_live" if "HX-Request" in request.headers else "order"
    return render(request, f"frontend/portal/{template}.html", context)


@for_roles(roles.EVERYONE)
@require_safe
def bricks(request: HttpRequest, pk: int, job: int, part: str) -> HttpResponse:
    """Fetched once for each plan. The page then uncovers its bricks as the steps are done."""
    unit = Unit(get_object_or_404(units_of(visible_order(request, pk)), pk=job))
    for build in unit.builds:
        if build.part.name == part:
            return HttpResponse(draw_build(build.part, build.placed_at))
    raise Http404


def visible_order(request: HttpRequest, pk: int) -> Order:
    return get_object_or_404(Order.objects.visible_to(request.user), pk=pk)
