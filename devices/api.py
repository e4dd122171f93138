"""The REST route for commands."""

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import mixins, serializers, viewsets
from rest_framework.routers import SimpleRouter

from devices.models import Command
from orders import roles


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


router = SimpleRouter()
router.register("commands", CommandViewSet, "command")
urlpatterns = router.urls
