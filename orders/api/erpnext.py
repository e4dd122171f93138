"""The route that ERPNext's webhooks call."""

import io
import math
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, viewsets
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request
from rest_framework.response import Response

from orders import lines, roles
from orders.api.access import caller
from orders.api.fields import DueField
from orders.api.parsing import JsonParser
from orders.erp import erpnext
from orders.errors import Unprocessable
from orders.models import ErpnextSite, IncomingOrder


class SignatureAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[Any, ErpnextSite]:
        slug = request.parser_context["kwargs"]["site"] if request.parser_context else ""
        site = ErpnextSite.objects.filter(slug=slug).select_related("buyer").first()
        signature = request.headers.get(erpnext.SIGNATURE_HEADER, "")
        if site and erpnext.is_signed(request.body, signature, site.secret):
            return site.buyer, site
        raise AuthenticationFailed(_("The site is unknown, or the signature is missing or wrong."))

    def authenticate_header(self, request: Request) -> str:
        return erpnext.SIGNATURE_HEADER


class SignatureScheme(OpenApiAuthenticationExtension):
    target_class = SignatureAuthentication
    name = "frappeSignature"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "apiKey", "in": "header", "name": erpnext.SIGNATURE_HEADER}


@extend_schema_field({"type": "string", "nullable": True})
class DayField(DueField):
    def validate_empty_values(self, data: Any) -> tuple[bool, Any]:
        """A Jinja template writes a missing value as nothing, or as "None"."""
        return super().validate_empty_values(None if data in ("", "None") else data)


class SalesOrderItemSerializer(serializers.Serializer):
    item_code = serializers.CharField(max_length=150)
    qty = serializers.FloatField(min_value=0, max_value=10**12)
    stock_qty = serializers.FloatField(
        min_value=0, max_value=10**12, allow_null=True, default=None, help_text="Counts if given."
    )
    options = serializers.DictField(child=serializers.JSONField(allow_null=True), default=dict)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        quantity = attrs["stock_qty"] or attrs["qty"]
        if math.isnan(quantity):
            raise serializers.ValidationError({"qty": [_("This is not a number.")]})
        text = serializers.CharField(max_length=200).run_validation
        given = {k: v for k, v in attrs["options"].items() if v not in (None, "")}
        options = {text(name): text(str(value)) for name, value in given.items()}
        return {"code": attrs["item_code"], "quantity": quantity, "options": options}


class SalesOrderSerializer(serializers.Serializer):
    """Other fields of the document are ignored."""

    name = serializers.CharField(max_length=140)
    docstatus = serializers.IntegerField(min_value=erpnext.DRAFT, max_value=erpnext.CANCELLED)
    modified = serializers.DateTimeField()
    amended_from = serializers.CharField(
        max_length=140, allow_blank=True, allow_null=True, default=""
    )
    delivery_date = DayField()
    items = serializers.ListField(
        child=SalesOrderItemSerializer(), required=False, max_length=10 * lines.MAX_LINES
    )

    def validate(self, attrs: dict[str, Any]) -> erpnext.SalesOrder:
        if attrs["docstatus"] == erpnext.SUBMITTED and not attrs.get("items"):
            raise serializers.ValidationError({"items": [_("A submitted order has items.")]})
        amended = "" if attrs["amended_from"] in (None, "None") else attrs["amended_from"]
        wanted = [row for row in attrs.get("items", []) if row["quantity"]]
        version = (attrs["name"], attrs["docstatus"], attrs["modified"], amended)
        return erpnext.SalesOrder(*version, attrs.get("delivery_date"), wanted)


class IncomingOrderSerializer(serializers.ModelSerializer):
    class Meta:
        model = IncomingOrder
        fields = ["external_id", "state", "order"]


class ErpnextViewSet(viewsets.GenericViewSet):
    authentication_classes = [SignatureAuthentication]
    action_roles = {"receive": roles.BUYERS}

    @extend_schema(
        request=SalesOrderSerializer, responses={200: IncomingOrderSerializer, 204: None}
    )
    def receive(self, request: Request, site: str) -> Response:
        """Take a Sales Order. A draft is ignored. One that cannot be placed is held, with 422."""
        # ERPNext sends no content type unless its admin adds one.
        form = SalesOrderSerializer(data=JsonParser().parse(io.BytesIO(request.body)))
        form.is_valid(raise_exception=True)
        if form.validated_data.docstatus == erpnext.DRAFT:
            return Response(status=204)
        known = erpnext.receive(caller(request), form.validated_data)
        if known.state == IncomingOrder.State.HELD:
            raise Unprocessable(_("The order is held. %s") % known.reason, "items")
        return Response(IncomingOrderSerializer(known).data)
