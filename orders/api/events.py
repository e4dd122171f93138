"""The event feed."""

from drf_spectacular.utils import extend_schema, extend_schema_serializer
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from orders import feed, roles
from orders.api.lists import IdField, Sized
from orders.models import Event, Scope


class EventSerializer(serializers.ModelSerializer):
    seq = serializers.IntegerField(source="cell_seq", help_text="Its number in its cell.")
    data = serializers.DictField()  # type: ignore[assignment]

    class Meta:
        model = Event
        fields = ["id", "kind", "text", "at", "cell", "seq", "order", "order_seq", "job", "data"]


@extend_schema_serializer(many=False)
class StretchSerializer(serializers.Serializer):
    results = EventSerializer(many=True)
    cursor = serializers.CharField(help_text="Keep this, and send it to get what follows.")
    next = serializers.CharField(allow_null=True, help_text="Null once you have caught up.")


class FeedQuery(Sized):
    cursor = serializers.CharField(help_text="From an earlier answer, or `now` to skip the past.")
    kind = serializers.CharField(source="kind__startswith", help_text="Such as `order.`")
    cell = serializers.SlugField()
    order = IdField()


class EventViewSet(viewsets.GenericViewSet):
    filters, pagination_class = FeedQuery, None
    action_roles, scope = {"list": roles.INSIDERS}, Scope.EVENTS_READ

    @extend_schema(responses=StretchSerializer, operation_id="events_list")
    def list(self, request: Request) -> Response:
        """What has happened since the cursor, oldest first. No event is skipped or repeated."""
        asked = FeedQuery.read(request)
        given, size = asked.pop("cursor", ""), asked.pop("page_size")
        cursor = feed.now() if given == "now" else feed.decode(given) if given else {}
        events = Event.objects.all() if "cell" in asked else feed.without_copies()
        stretch = feed.read(events.filter(**asked), cursor, size)
        reached = feed.encode(stretch.cursor)
        onward = replace_query_param(request.build_absolute_uri(), "cursor", reached)
        page = {"results": stretch.events, "cursor": reached}
        return Response(
            StretchSerializer(page | {"next": onward if stretch.has_more else None}).data
        )
