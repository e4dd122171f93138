"""Makes the OpenAPI schema say exactly what the routes take and give."""

from typing import Any

from drf_spectacular import openapi
from drf_spectacular.utils import OpenApiParameter

from orders.api import idempotency
from orders.api.access import roles_for, scope_for
from orders.api.lists import Pages
from orders.api.parsing import StrictSerializer

ID_PARAMETER = OpenApiParameter("id", {"type": "integer", "minimum": 0}, OpenApiParameter.PATH)
KEY_PARAMETER = OpenApiParameter(
    idempotency.HEADER,
    {"type": "string", "pattern": f"^{idempotency.KEY}$"},
    OpenApiParameter.HEADER,
    description="For 24 hours, the same request with the same key gets the first answer again.",
)


class AutoSchema(openapi.AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        view: Any = self.view
        if view.action != "list":
            return [ID_PARAMETER] if "{id}" in self.path else []
        filters = [view.filters] if hasattr(view, "filters") else []
        return [*filters, Pages.query(view)] if view.paginator else filters

    def get_description(self) -> str:  # type: ignore[override]
        text = super().get_description()
        if not (allowed := roles_for(self.view)):
            return text
        scope = f" Scope: `{scope_for(self.view)}`." if scope_for(self.view) else ""
        return f"{text}\n\nRoles: {', '.join(sorted(allowed))}.{scope}"

    def _map_basic_serializer(self, serializer: Any, direction: Any) -> dict[str, Any]:
        schema: dict[str, Any] = super()._map_basic_serializer(serializer, direction)
        if isinstance(serializer, StrictSerializer):
            schema["additionalProperties"] = False
        elif direction == "response" and schema.get("properties"):
            schema["required"] = sorted(schema["properties"])  # no answer leaves a field out
        return schema
