"""Between JSON values and OPC UA's typed ones."""

import json
import struct
from typing import Any

from asyncua import ua
from asyncua.ua import ua_binary
from django.utils.translation import gettext as _


def as_text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value)


def like(old: Any, node_id: str, value: Any) -> ua.Variant:
    kind = old.VariantType
    try:
        if old.is_array:
            variant = ua.Variant([_convert(kind.name, item) for item in value], kind)
        else:
            variant = ua.Variant(_convert(kind.name, value), kind)
        ua_binary.variant_to_binary(variant)  # is it in range?
    except (ValueError, TypeError, KeyError, OverflowError, struct.error):
        raise ValueError(
            _("%(node_id)s is a %(type)s, and cannot take %(value)s")
            % {"node_id": node_id, "type": kind.name, "value": f"{value!r:.60}"}
        ) from None
    return variant


def _convert(kind: str, value: Any) -> Any:
    if kind == "Boolean":
        return {"true": True, "false": False}[as_text(value)]
    if kind in ("Float", "Double"):
        return float(value)
    if "Int" in kind or kind in ("Byte", "SByte"):
        return int(as_text(value))
    return {"String": as_text}[kind](value)


def as_json(value: Any) -> Any:
    if isinstance(value, list):
        return [as_json(item) for item in value]
    return value if value is None or isinstance(value, int | float | str) else str(value)
