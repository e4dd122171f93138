from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from orders.admin.base import ReadOnly
from planning.models import Plan
from planning.motion import admin as motion_admin  # noqa: F401 (it registers itself)


@admin.register(Plan)
class PlanAdmin(ReadOnly, admin.ModelAdmin):
    list_display = ["__str__", "product_revision", "cell_revision", "planning_s"]
    list_select_related = ["product_revision__product", "cell_revision__cell"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Plan]:
        return super().get_queryset(request).defer("routing_data")
