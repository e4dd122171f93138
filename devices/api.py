"""The REST routes for devices, their commands, and finished units."""

from typing import Any

from django.db.models import Prefetch
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers, viewsets
from rest_framework.routers import SimpleRouter

from devices.forecast.api import QuoteViewSet
from devices.models import CellState, Command
from devices.trace import trace
from orders import roles
from orders.api.fields import ID
from orders.api.lists import IdField, Query, any_of
from orders.models import Job, Scope
from planning.models import Device
from planning.solvers.rmdp.lifted import at


class _Production(viewsets.ReadOnlyModelViewSet):
    lookup_value_regex = ID
    action_roles = dict.fromkeys(["list", "retrieve"], roles.INSIDERS)
    scope = Scope.PRODUCTION_READ


class CommandSerializer(serializers.ModelSerializer):
    order = serializers.IntegerField(source="job.order_id")
    arguments = serializers.DictField()

    class Meta:
        model = Command
        fields = [
            *("id", "order", "job", "device", "action", "arguments", "text"),
            *("status", "outcome", "detail", "created_at", "ended_at"),
        ]


class CommandFilters(Query):
    order = IdField(source="job__order")
    job = IdField()
    cell = serializers.SlugField(source="cell__slug")
    device = serializers.CharField()
    status = any_of(Command.Status.choices, "status")


class CommandViewSet(_Production):
    """The commands sent to devices, oldest first."""

    queryset = Command.objects.select_related("job")
    serializer_class, filters = CommandSerializer, CommandFilters


class DeviceSerializer(serializers.ModelSerializer):
    cell = serializers.CharField(source="cell.slug")
    adapter = serializers.CharField(source="component.adapter", allow_null=True)
    fault = serializers.CharField(
        source="component.fault", allow_null=True, help_text="Why it does not answer."
    )
    seen_at = serializers.DateTimeField(source="component.seen_at", allow_null=True)
    node = serializers.SerializerMethodField(help_text="Where it last reported to be.")
    in_service = serializers.SerializerMethodField()
    command = serializers.SerializerMethodField(help_text="What it is doing.")

    class Meta:
        model = Device
        fields = ["id", "cell", "name", "label", "kind", "adapter", "node"]
        fields += ["in_service", "fault", "seen_at", "command"]

    def get_node(self, device: Device) -> str:
        return str(_state(device).facts.get(at(device.name), device.node))

    def get_in_service(self, device: Device) -> bool:
        return device.name not in _state(device).out_of_service

    @extend_schema_field(CommandSerializer(allow_null=True))
    def get_command(self, device: Any) -> Any:
        command = next((c for c in device.cell.open_commands if c.device == device.name), None)
        return command and CommandSerializer(command).data


def _state(device: Device) -> CellState:
    return getattr(device.cell, "state", None) or CellState()


class DeviceFilters(Query):
    cell = serializers.SlugField(source="cell__slug")
    name = serializers.CharField()
    kind = serializers.CharField()


class DeviceViewSet(_Production):
    """The devices of all cells, as they last reported."""

    _open = Command.objects.filter(status__in=Command.OPEN).select_related("job")
    queryset = Device.objects.select_related("component").prefetch_related(
        "cell__state", Prefetch("cell__commands", _open, "open_commands")
    )
    serializer_class, filters = DeviceSerializer, DeviceFilters


class UnitSerializer(serializers.Serializer):
    serial = serializers.CharField()
    order = serializers.IntegerField(source="order_id")
    job = serializers.IntegerField(source="pk")
    product = serializers.CharField(source="line.revision.product.slug")
    product_revision = serializers.IntegerField(source="line.revision.number")
    options = serializers.DictField(source="line.options")
    cell = serializers.CharField()
    finished_at = serializers.DateTimeField()


class LotUseSerializer(serializers.Serializer):
    part = serializers.CharField()
    item = serializers.CharField()
    lot = serializers.IntegerField()
    code = serializers.CharField()
    quantity = serializers.IntegerField()


class TraceSerializer(UnitSerializer):
    cell_revision = serializers.IntegerField(source="trace.plan.cell_revision.number")
    plan = serializers.IntegerField(source="trace.plan.pk")
    task_plans = serializers.ListField(source="trace.task_plans", child=serializers.IntegerField())
    lots = LotUseSerializer(source="trace.lots", many=True)
    devices = serializers.ListField(source="trace.devices", child=serializers.CharField())
    commands = CommandSerializer(source="trace.commands", many=True)

    def to_representation(self, job: Any) -> Any:
        job.trace = trace(job)
        return super().to_representation(job)


class UnitFilters(Query):
    order = IdField()
    product = serializers.SlugField(source="line__revision__product__slug")
    finished_since = serializers.DateTimeField(source="finished_at__gte")


class UnitViewSet(_Production):
    """Finished units by serial number. Each names the lots, devices and plan that made it."""

    queryset = Job.objects.exclude(serial="").select_related("line__revision__product")
    filters = UnitFilters
    lookup_field, lookup_value_regex = "serial", "[A-Z0-9]+"

    def get_serializer_class(self) -> type[UnitSerializer]:
        return UnitSerializer if self.action == "list" else TraceSerializer


router = SimpleRouter()
router.register("devices", DeviceViewSet, "device")
router.register("commands", CommandViewSet, "command")
router.register("quotes", QuoteViewSet, "quote")
router.register("units", UnitViewSet, "unit")
urlpatterns = router.urls
