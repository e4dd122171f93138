from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from frontend.access import ENGINEERS, for_roles
from frontend.drawing.maps import map_of
from frontend.state import alarms, floor, history, summaries
from orders import roles


@for_roles(roles.SHOP_FLOOR)
@never_cache
@require_safe
def dashboard(request: HttpRequest, slug: str | None = None) -> HttpResponse:
    """One cell: by default, the first."""
    cells = floor.published_cells()
    cell = (cells.filter(slug=slug) if slug else cells).first()
    if not cell:
        if slug:
            raise Http404
        return render(request, "frontend/dashboard/no_cell.html")
    state = floor.read_floor(cell)
    context = {
        "cell": cell,
        "cells": cells.values("slug", "name"),
        "floor": state,
        "map": map_of(cell, state),
        "needs": alarms.needs_of(cell),
        "queue": summaries.queue_of(cell.slug),
        "feed": history.of_cell(cell.slug),
        "failures": history.latest_failures(cell.slug),
        "may_act": roles.has_role(request.user, roles.OPERATORS),
        "may_inspect": roles.has_role(request.user, ENGINEERS),
    }
    template = "live" if "HX-Request" in request.headers else "page"
    return render(request, f"frontend/dashboard/{template}.html", context)
