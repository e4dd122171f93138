"""The one validator of a buyer's choices, for the portal and REST alike."""

from collections.abc import Mapping
from typing import Any

from django.contrib.auth.models import User

from orders.errors import Refusal
from orders.models import Design, Option, ProductRevision

Choice = str | bool | int
Choices = dict[str, Choice]

# ERPs and HTML forms send everything as text.
_BOOLEANS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def complete(revision: ProductRevision, given: Mapping[str, Any], buyer: User | None) -> Choices:
    """Every option's value, with defaults filled in. A `Refusal` names the option at fault."""
    options = {option.name: option for option in revision.options.all()}
    for name in given:
        if name not in options:
            known = ", ".join(options) or "none"
            raise Refusal(f"{revision.product} has no option {_show(name)}. It has: {known}.", name)
    return {name: read(o, given.get(name, o.default), buyer) for name, o in options.items()}


def read(option: Option, value: Any, buyer: User | None) -> Choice:
    if value is None or value == "":
        raise Refusal(f"{option.label} must be chosen.", option.name)
    text = str(value).strip().casefold()
    if option.kind == Option.Kind.DESIGN:
        return _own_design(option, text, buyer)
    known: Mapping[str, Choice] = _BOOLEANS
    if option.kind != Option.Kind.BOOLEAN:
        known = {choice.casefold(): choice for choice in option.choices}
    if text not in known:
        allowed = ", ".join(option.choices) or "true, false"
        raise Refusal(f"{option.label} cannot be {_show(value)}. Choose: {allowed}.", option.name)
    return known[text]


def _own_design(option: Option, text: str, buyer: User | None) -> int:
    is_id = text.isascii() and text.isdigit() and len(text) < 19
    if not (buyer and is_id and Design.objects.filter(pk=int(text), owner=buyer).exists()):
        raise Refusal(f"You have uploaded no design with the id {_show(text)}.", option.name)
    return int(text)


def _show(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."
