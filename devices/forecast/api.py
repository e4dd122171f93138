"""The REST route for quotes."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from devices.forecast.quoting import quote
from orders import placing, roles
from orders.api.access import caller
from orders.api.serializers import NewOrderSerializer
from orders.models import Priority, Scope


class QuoteSerializer(serializers.Serializer):
    median = serializers.DateTimeField(
        allow_null=True, help_text="Half of such orders are ready by then."
    )
    p90 = serializers.DateTimeField(allow_null=True, help_text="Nine in ten are ready by then.")
    reason = serializers.CharField(allow_blank=True, help_text="Why there are no dates.")


class QuoteViewSet(viewsets.GenericViewSet):
    serializer_class = QuoteSerializer
    action_roles = {"create": roles.EVERYONE}
    scope = Scope.ORDERS_READ

    @extend_schema(request=NewOrderSerializer, responses={200: QuoteSerializer})
    def create(self, request: Request) -> Response:
        """When this order would be ready, if it were placed now. Nothing is stored or reserved."""
        form = NewOrderSerializer(data=request.data)
        form.is_valid(raise_exception=True)
        buyer, priority = caller(request), form.validated_data["priority"]
        if priority != Priority.NORMAL:
            placing.check_priority(buyer)
        answer = quote(buyer, form.validated_data["lines"], priority)
        return Response(self.get_serializer(answer).data)
