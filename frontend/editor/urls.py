"""Under /admin/, ahead of Django's own pages."""

from collections.abc import Callable
from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, path

from frontend.access import ENGINEERS, for_roles
from frontend.editor import cell_views, home, product_views, publishing, trying
from frontend.editor.subjects import CellSubject, ProductSubject, Subject

View = Callable[..., HttpResponse]


def _route(address: str, view: View, name: str, **fixed: Any) -> URLPattern:
    return path(address, admin.site.admin_view(for_roles(ENGINEERS)(view)), fixed, name=name)


def _of(kind: type[Subject], address: str, view: View, name: str, /, **fixed: Any) -> URLPattern:
    def with_subject(request: HttpRequest, slug: str, **more: Any) -> HttpResponse:
        return view(request, kind(slug), **more)

    address = f"{kind.kind}s/<slug:slug>/{address}"
    return _route(address, with_subject, f"{kind.kind}-{name}", **fixed)


app_name = "editor"
urlpatterns = [
    path("", admin.site.admin_view(home.home)),
    _route("factory.yaml", home.export, "export"),
    _route("import/", home.import_, "import"),
    _of(CellSubject, "", cell_views.floor_map, "edit"),
    _of(CellSubject, "domain/", cell_views.domain, "domain"),
    _of(CellSubject, "domain/check/", cell_views.check_domain, "check-domain"),
    _of(CellSubject, "devices/", cell_views.devices, "devices"),
    _of(CellSubject, "devices/add/", cell_views.device, "add-device"),
    _of(CellSubject, "devices/<int:pk>/", cell_views.device, "device"),
    _of(ProductSubject, "", product_views.content, "edit"),
    _of(ProductSubject, "prices/", product_views.prices, "prices"),
]
for rows in product_views.CONTENT:
    urlpatterns += [
        _of(ProductSubject, f"{rows}/add/", product_views.row, f"add-{rows}", kind=rows),
        _of(ProductSubject, f"{rows}/<int:pk>/", product_views.row, rows, kind=rows),
    ]
for subject in (CellSubject, ProductSubject):
    urlpatterns += [
        _route(f"add-{subject.kind}/", home.add, f"add-{subject.kind}", kind=subject.kind),
        _of(subject, "try/", trying.try_out, "try"),
        _of(subject, "try/<int:pk>/", trying.try_out, "trial"),
        _of(subject, "publish/", publishing.publish, "publish"),
        _of(subject, "discard/", publishing.discard, "discard"),
        _of(subject, "revisions/", publishing.revisions, "revisions"),
        _of(subject, "revisions/<int:number>/", publishing.revision, "revision"),
        _of(subject, "settings/", home.settings, "settings"),
    ]
