"""The REST routes for commands and finished units."""

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import mixins, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from devices.forecast.api import QuoteViewSet
from devices.models import Command
from devices.trace import trace
from orders import roles
from orders.models import Job


class CommandSerializer(serializers.ModelSerializer):
    order = serializers.IntegerField(source="job.order_id")

    class Meta:
        model = Command
        fields = [
            *("id", "order", "job", "device", "action", "arguments", "text"),
            *("status", "outcome", "detail", "created_at", "ended_at"),
        ]


class FilterSerializer(serializers.Serializer):
    order = serializers.IntegerField(required=False, min_value=0, max_value=2**63 - 1)


@extend_schema_view(list=extend_schema(parameters=[FilterSerializer]))
class CommandViewSet(mixins.ListModelMixin, viewsets.GenericViewSet):
    """The commands sent to devices, oldest first."""

    queryset = Command.objects.select_related("job")
    serializer_class = CommandSerializer
    action_roles = {"list": roles.INSIDERS}

    def get_queryset(self) -> QuerySet[Command]:
        wanted = FilterSerializer(data=self.request.query_params)
        wanted.is_valid(raise_exception=True)
        commands = super().get_queryset()
        if "order" in wanted.validated_data:
            return commands.filter(job__order=wanted.validated_data["order"])
        return commands


class LotUseSerializer(serializers.Serializer):
    part = serializers.CharField()
    item = serializers.CharField()
    lot = serializers.IntegerField()
    code = serializers.CharField()
    quantity = serializers.IntegerField()


class TraceSerializer(serializers.Serializer):
    serial = serializers.CharField(source="job.serial")
    order = serializers.IntegerField(source="job.order_id")
    product = serializers.CharField(source="plan.product_revision.product.slug")
    options = serializers.DictField(source="job.line.options")
    finished_at = serializers.DateTimeField(source="job.finished_at")
    product_revision = serializers.IntegerField(source="plan.product_revision.number")
    cell = serializers.CharField(source="job.cell")
    cell_revision = serializers.IntegerField(source="plan.cell_revision.number")
    plan = serializers.IntegerField(source="plan.pk")
    task_plans = serializers.ListField(child=serializers.IntegerField())
    lots = LotUseSerializer(many=True)
    devices = serializers.ListField(child=serializers.CharField())
    commands = CommandSerializer(many=True)


class UnitViewSet(viewsets.GenericViewSet):
    queryset = Job.objects.exclude(serial="")
    serializer_class = TraceSerializer
    lookup_field, lookup_value_regex = "serial", "[A-Z0-9]+"
    action_roles = {"retrieve": roles.INSIDERS}

    def retrieve(self, request: Request, serial: str) -> Response:
        """A finished unit, with the lots, devices, commands and plan that made it."""
        return Response(self.get_serializer(trace(self.get_object())).data)


router = SimpleRouter()
router.register("units", UnitViewSet, "unit")
router.register("commands", CommandViewSet, "command")
router.register("quotes", QuoteViewSet, "quote")
urlpatterns = router.urls
