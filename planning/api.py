"""The REST routes for plans."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers, viewsets
from rest_framework.routers import SimpleRouter

from orders import roles
from orders.api.fields import ID
from orders.api.lists import IdField, Query
from orders.models import Scope
from planning.models import Assignment, Plan
from planning.solvers import hoca
from planning.solvers.rmdp.unrolling import unroll


class PlanSerializer(serializers.ModelSerializer):
    product = serializers.CharField(source="product_revision.product.slug")
    product_revision = serializers.IntegerField(source="product_revision.number")
    cell = serializers.CharField(source="cell_revision.cell.slug")
    cell_revision = serializers.IntegerField(source="cell_revision.number")
    expected_s = serializers.FloatField(
        source="task_plan.expected_s", allow_null=True, help_text="Of carrying and processing."
    )

    class Meta:
        model = Plan
        fields = ["id", "product", "product_revision", "cell", "cell_revision"]
        fields += ["expected_s", "planning_s", "planned_at"]


class PlannedActionSerializer(serializers.Serializer):
    device = serializers.CharField()
    action = serializers.CharField(source="function")
    arguments = serializers.DictField()
    seconds = serializers.FloatField()


class BuildStepSerializer(serializers.Serializer):
    action = serializers.CharField()
    robot = serializers.CharField()
    parts = serializers.ListField(source="bricks", child=serializers.IntegerField())
    after = serializers.ListField(child=serializers.IntegerField(), help_text="Earlier steps.")
    seconds = serializers.FloatField()


class BuildSerializer(serializers.Serializer):
    steps = BuildStepSerializer(many=True)


class PlanDetailSerializer(PlanSerializer):
    taken = serializers.DictField(
        source="routing.taken", child=serializers.CharField(), help_text="By part, its SKU."
    )
    made = serializers.DictField(
        source="routing.made",
        child=PlannedActionSerializer(many=True),
        help_text="By part, the ways to make it.",
    )
    built = serializers.DictField(source="routing.built", child=BuildSerializer())
    actions = serializers.SerializerMethodField(
        help_text="The policy along its likeliest outcomes, for a unit that is alone in the cell."
    )

    class Meta(PlanSerializer.Meta):
        fields = [*PlanSerializer.Meta.fields, "taken", "made", "built", "actions"]

    @extend_schema_field(PlannedActionSerializer(many=True))
    def get_actions(self, plan: Plan) -> Any:
        if not plan.task_plan:
            return []
        grounding = plan.task_plan.grounding
        policy = hoca.restore(grounding.problem, plan.task_plan.policy_data or {})
        steps = unroll(grounding.problem, policy.action, grounding.problem.init)
        calls = [grounding.calls[step.action.name] for step in steps]
        return PlannedActionSerializer(calls, many=True).data


class PlanFilters(Query):
    order = IdField(source="pk__in")
    job = IdField(source="assignments__job")
    product = serializers.SlugField(source="product_revision__product__slug")
    cell = serializers.SlugField(source="cell_revision__cell__slug")

    def validate_order(self, order: int) -> Any:
        return Assignment.objects.filter(job__order=order).values("plan")


class PlanViewSet(viewsets.ReadOnlyModelViewSet):
    """How units are made, newest first. Like jobs share one plan."""

    queryset = Plan.objects.select_related(
        "product_revision__product", "cell_revision__cell", "task_plan"
    )
    filters, ordering, lookup_value_regex = PlanFilters, "-id", ID
    action_roles = dict.fromkeys(["list", "retrieve"], roles.INSIDERS)
    scope = Scope.PRODUCTION_READ

    def get_queryset(self) -> QuerySet[Plan]:
        bulky = ["routing_data", "task_plan__grounding_data", "task_plan__policy_data"]
        return super().get_queryset().defer(*(bulky if self.action == "list" else []))

    def get_serializer_class(self) -> type[PlanSerializer]:
        return PlanSerializer if self.action == "list" else PlanDetailSerializer


router = SimpleRouter()
router.register("plans", PlanViewSet, "plan")
urlpatterns = router.urls
