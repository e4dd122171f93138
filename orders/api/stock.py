"""Stock levels and lots, receipts and counts."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from orders import remaking, roles, stock
from orders.api.access import caller
from orders.api.fields import ID
from orders.api.idempotency import idempotent
from orders.api.lists import Query
from orders.api.parsing import StrictSerializer
from orders.api.schema import KEY_PARAMETER
from orders.models import Item, Location, Lot, Scope


class StockSerializer(serializers.ModelSerializer):
    item = serializers.CharField(source="sku")
    on_hand = serializers.IntegerField()
    reserved = serializers.IntegerField()

    class Meta:
        model = Item
        fields = ["item", "name", "unit", "on_hand", "reserved"]


class LotSerializer(serializers.ModelSerializer):
    item = serializers.CharField(source="item.sku")
    cell = serializers.CharField(source="location.cell")
    station = serializers.CharField(source="location.station")

    class Meta:
        model = Lot
        fields = ["id", "item", "code", "cell", "station", "on_hand", "reserved"]


class NewReceiptSerializer(StrictSerializer):
    item = serializers.CharField(help_text="The item's SKU.")
    cell = serializers.SlugField()
    station = serializers.SlugField()
    quantity = serializers.IntegerField(min_value=1, max_value=stock.MAX_RECEIPT)
    code = serializers.CharField(max_length=100, allow_blank=True, default="")

    def validate_item(self, sku: str) -> Item:
        if item := Item.objects.filter(sku=sku).first():
            return item
        raise serializers.ValidationError(_("No item has this SKU."))

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        here = Location.objects.filter(cell=attrs.pop("cell"), station=attrs.pop("station"))
        if location := here.first():
            return attrs | {"location": location}
        known = ", ".join(map(str, Location.objects.all()))
        raise serializers.ValidationError({"station": _("Stock is kept only at: %s.") % known})


class CountSerializer(StrictSerializer):
    counted = serializers.IntegerField(min_value=0, max_value=stock.MAX_RECEIPT)


class StockFilters(Query):
    item = serializers.ListField(
        child=serializers.CharField(), source="sku__in", help_text="A SKU. May be repeated."
    )
    search = serializers.CharField(source="sku__icontains", help_text="A part of the SKU.")


class StockViewSet(mixins.ListModelMixin, viewsets.GenericViewSet):
    """How much there is of each item, over all its lots, by SKU."""

    queryset = stock.levels()
    serializer_class, filters, ordering = StockSerializer, StockFilters, "sku"
    action_roles = {"list": roles.INSIDERS, "receipts": roles.OPERATORS}
    scope, action_scopes = Scope.STOCK_READ, {"receipts": Scope.STOCK_WRITE}

    @extend_schema(
        request=NewReceiptSerializer, responses={201: LotSerializer}, parameters=[KEY_PARAMETER]
    )
    @action(methods=["post"], detail=False)
    @idempotent
    def receipts(self, request: Request) -> Response:
        """Book a delivery. Orders that were short of it then go on."""
        lot = stock.receive(**NewReceiptSerializer.read(request), by=caller(request).username)
        return Response(LotSerializer(lot).data, status=201)


class LotFilters(Query):
    item = serializers.CharField(source="item__sku")
    code = serializers.CharField()
    cell = serializers.SlugField(source="location__cell")
    station = serializers.SlugField(source="location__station")


class LotViewSet(viewsets.ReadOnlyModelViewSet):
    """Each delivery of an item, with where it lies and what is left of it, oldest first."""

    queryset = Lot.objects.select_related("item", "location")
    serializer_class, filters = LotSerializer, LotFilters
    lookup_value_regex = ID
    action_roles = {"list": roles.INSIDERS, "retrieve": roles.INSIDERS, "count": roles.OPERATORS}
    scope, action_scopes = Scope.STOCK_READ, {"count": Scope.STOCK_WRITE}

    @extend_schema(request=CountSerializer, parameters=[KEY_PARAMETER])
    @action(methods=["post"], detail=True)
    @idempotent
    def count(self, request: Request, pk: str) -> Response:
        """Book a physical count. Jobs whose reservations it cannot cover are planned again."""
        lot, counted = self.get_object(), CountSerializer.read(request)["counted"]
        remaking.count_stock(lot, counted, by=caller(request).username)
        return Response(LotSerializer(self.get_object()).data)
