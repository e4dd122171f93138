"""From another system's item codes to our products and options."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from orders.errors import Refusal
from orders.lines import Line
from orders.models import ItemCode, Product
from orders.sheets.cells import fold


class Codebook:
    """The mapped codes. A product's slug and its name need no mapping."""

    def __init__(self) -> None:
        products = list(Product.objects.order_by("on_sale", "-id"))
        self.meanings = {fold(product.name): ItemCode(product=product) for product in products}
        self.meanings |= {fold(product.slug): ItemCode(product=product) for product in products}
        self.meanings |= {fold(row.code): row for row in ItemCode.objects.select_related("product")}

    def add(self, meaning: ItemCode) -> None:
        self.meanings[fold(meaning.code)] = meaning

    def knows(self, code: str) -> bool:
        return fold(code) in self.meanings

    def line(self, code: str, quantity: float, options: Mapping[str, Any]) -> Line | None:
        """None for what is not made here."""
        if not (meaning := self.meanings.get(fold(code))):
            raise Refusal(_("The item code %r is not mapped to a product.") % code, "item_code")
        if not meaning.product:
            return None
        if quantity != int(quantity):
            text = _("%(quantity)s of %(code)r is not a whole number.")
            raise Refusal(text % {"quantity": quantity, "code": code}, "qty")
        return Line(meaning.product.slug, int(quantity), {**meaning.options, **options})
