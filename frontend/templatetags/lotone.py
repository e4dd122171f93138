from datetime import datetime
from typing import Any

from django import template
from django.contrib.auth.models import AnonymousUser
from django.utils import timezone
from django.utils.html import format_html
from django.utils.timesince import timesince
from django.utils.translation import gettext as _

from frontend import access
from planning.solvers import assembly

register = template.Library()
register.filter("rgb", assembly.rgb)


@register.inclusion_tag("frontend/parts/navigation.html", takes_context=True)
def navigation(context: template.Context) -> dict[str, Any]:
    request = context.get("request")  # the page for a server error has none
    links = access.navigation(request.user if request else AnonymousUser())
    path = request.path if request else ""
    here = "/" if path.startswith("/products/") else "/".join(path.split("/")[:2]).rstrip("/") + "/"
    return {"links": links, "here": here}


@register.filter
def swatch(colour: str) -> str:
    circle = '<circle cx="10" cy="10" r="9" fill="{}"/>'
    markup = f'<svg class="swatch" viewBox="0 0 20 20" aria-hidden="true">{circle}</svg>'
    return format_html(markup, assembly.rgb(colour))


@register.filter
def age(moment: datetime | None) -> str:
    if moment is None:
        return _("never")
    seconds = max(0, int((timezone.now() - moment).total_seconds()))
    span = _("%d s") % seconds if seconds < 60 else timesince(moment, depth=1)
    return _("%s ago") % span
