from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response

from orders import catalogue, changing, designs, lifecycle, placing, roles, stock
from orders.api import serializers
from orders.api.access import caller
from orders.models import Design, Order

ID = "[0-9]{1,18}"


class ProductViewSet(viewsets.ReadOnlyModelViewSet):
    """The catalogue, which is open to everybody."""

    queryset = catalogue.on_sale()
    serializer_class = serializers.ProductSerializer
    permission_classes = [AllowAny]
    lookup_field = "slug"
    lookup_value_regex = "[-a-zA-Z0-9_]+"


class DesignViewSet(viewsets.ReadOnlyModelViewSet):
    """The brick models that you have uploaded."""

    queryset = Design.objects.defer("file", "document")
    serializer_class = serializers.DesignSerializer
    parser_classes = [MultiPartParser]
    lookup_value_regex = ID
    action_roles = dict.fromkeys(["list", "retrieve", "create"], roles.BUYERS)

    def get_queryset(self) -> QuerySet[Design]:
        return super().get_queryset().filter(owner=self.request.user.pk)

    @extend_schema(request=serializers.UploadSerializer, responses={201: serializer_class})
    def create(self, request: Request) -> Response:
        """Upload a model. One that cannot be built is refused, with the reason."""
        upload = serializers.UploadSerializer(data=request.data)
        upload.is_valid(raise_exception=True)
        design = designs.upload_design(upload.validated_data["file"], caller(request))
        return Response(self.get_serializer(design).data, status=201)


class OrderViewSet(viewsets.ReadOnlyModelViewSet):
    """Orders, newest first. A customer sees only their own."""

    serializer_class = serializers.OrderSerializer
    lookup_value_regex = ID
    action_roles = {
        "list": roles.EVERYONE,
        "retrieve": roles.EVERYONE,
        "create": roles.BUYERS,
        "partial_update": roles.CANCELLERS,
        "preview": roles.CANCELLERS,
        "cancel": roles.CANCELLERS,
        "resume": roles.OPERATORS,
    }

    def get_queryset(self) -> QuerySet[Order]:
        orders = Order.objects.visible_to(self.request.user)
        return orders.prefetch_related("lines__revision__product", "lines__jobs")

    @extend_schema(
        request=serializers.NewOrderSerializer,
        responses={201: serializer_class, 200: serializer_class},
    )
    def create(self, request: Request) -> Response:
        """Place an order. A repeated `external_id` gives 200, or 409 if the lines differ."""
        form = serializers.NewOrderSerializer(data=request.data)
        form.is_valid(raise_exception=True)
        placed = placing.place_order(caller(request), **form.validated_data)
        return self._show(placed.order, status=201 if placed.created else 200)

    @extend_schema(request=serializers.ChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Change the lines or the priority of an open order. Work that still fits is kept."""
        order, form = self.get_object(), serializers.ChangeSerializer(data=request.data)
        form.is_valid(raise_exception=True)
        changing.change_order(order.pk, caller(request), **form.validated_data)
        return self._show(order)

    @extend_schema(request=serializers.PreviewSerializer, responses=serializers.EffectSerializer)
    @action(methods=["post"], detail=True)
    def preview(self, request: Request, pk: str) -> Response:
        """What changing to these lines would do. Nothing is stored."""
        order, form = self.get_object(), serializers.PreviewSerializer(data=request.data)
        form.is_valid(raise_exception=True)
        effect = changing.preview_change(order, form.validated_data["lines"])
        return Response(serializers.EffectSerializer(effect).data)

    @extend_schema(request=None)
    @action(methods=["post"], detail=True)
    def cancel(self, request: Request, pk: str) -> Response:
        """Cancel in any state before `completed`."""
        return self._show(lifecycle.cancel_order(self.get_object().pk))

    @extend_schema(request=None)
    @action(methods=["post"], detail=True)
    def resume(self, request: Request, pk: str) -> Response:
        """Try again after planning or production gave up."""
        return self._show(changing.resume_order(self.get_object().pk))

    def _show(self, order: Order, status: int = 200) -> Response:
        return Response(self.get_serializer(self.get_queryset().get(pk=order.pk)).data, status)


class StockViewSet(mixins.ListModelMixin, viewsets.GenericViewSet):
    """How much there is of each item, over all its lots."""

    queryset = stock.levels()
    serializer_class = serializers.StockSerializer
    action_roles = {"list": roles.INSIDERS, "receipts": roles.OPERATORS}

    @extend_schema(
        request=serializers.NewReceiptSerializer, responses={201: serializers.LotSerializer}
    )
    @action(methods=["post"], detail=False)
    def receipts(self, request: Request) -> Response:
        """Book a delivery. Orders that were short of it then go on."""
        form = serializers.NewReceiptSerializer(data=request.data)
        form.is_valid(raise_exception=True)
        lot = stock.receive(**form.validated_data, by=caller(request).username)
        return Response(serializers.LotSerializer(lot).data, status=201)
