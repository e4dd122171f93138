"""A product's options as the controls of a form, and the choices that a form sends back."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from orders import options
from orders.errors import Refusal
from orders.models import Design, Option, ProductRevision

PREFIX = "option-"  # an option may be called anything, "quantity" included
DESIGNS_OFFERED = 30


@dataclass(frozen=True)
class Control:
    option: Option
    alternatives: list[tuple[options.Choice, str]]  # value and label
    chosen: options.Choice | None
    error: str = ""

    @property
    def name(self) -> str:
        return PREFIX + self.option.name


def given_in(data: Mapping[str, Any]) -> dict[str, Any]:
    return {key.removeprefix(PREFIX): data[key] for key in data if key.startswith(PREFIX)}


def control(option: Option, given: Mapping[str, Any], buyer: User, error: str = "") -> Control:
    chosen = _chosen(option, given, buyer)
    return Control(option, _alternatives(option, buyer, chosen), chosen, error)


def choices_to_draw(
    revision: ProductRevision, given: Mapping[str, Any], buyer: User | None
) -> options.Choices:
    """A drawing cannot wait for every answer, so the first choice stands in for a missing one."""
    choices: options.Choices = {}
    for option in revision.options.all():
        chosen = _chosen(option, given, buyer)
        choices[option.name] = next(iter(option.choices), False) if chosen is None else chosen
    return choices


def _chosen(option: Option, given: Mapping[str, Any], buyer: User | None) -> options.Choice | None:
    with suppress(Refusal):
        return options.read(option, given.get(option.name, option.default), buyer)
    return None


def _alternatives(
    option: Option, buyer: User, chosen: options.Choice | None
) -> list[tuple[options.Choice, str]]:
    if option.kind == Option.Kind.BOOLEAN:
        return [(True, _("Yes")), (False, _("No"))]
    if option.kind == Option.Kind.DESIGN:
        designs = Design.objects.filter(owner=buyer).defer("file", "document")
        offered = dict.fromkeys([*designs[:DESIGNS_OFFERED], *designs.filter(pk=chosen or 0)])
        return [(design.pk, _describe(design)) for design in offered]
    return [(choice, choice) for choice in option.choices]


def _describe(design: Design) -> str:
    text = ngettext("%(name)s, %(count)d brick", "%(name)s, %(count)d bricks", design.brick_count)
    return text % {"name": design.name, "count": design.brick_count}
