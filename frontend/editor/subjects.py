"""Cells and products, as far as drafting, validating and publishing treat them alike."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from devices.adapters import SIMULATED
from devices.models import Component
from devices.simulation.derived import derive
from frontend.editor import outlines
from orders import catalogue
from orders.models import Product, ProductRevision
from planning import cells, validation
from planning.models import Cell, CellRevision
from planning.validation import Finding


class Subject(ABC):
    kind: str  # in addresses and in the names of routes
    model: type[Cell] | type[Product]
    tabs: dict[str, Any]  # the label of each, by the name of its route
    row: Any

    def __init__(self, slug: str) -> None:
        self.row = get_object_or_404(self.model.objects.select_related("current"), slug=slug)

    def url(self, page: str = "edit", *more: Any) -> str:
        return reverse(f"editor:{self.kind}-{page}", args=[self.row.slug, *more])

    @property
    def revisions(self) -> QuerySet[Any]:
        published: QuerySet[Any] = self.row.revisions.exclude(published_at=None)
        return published

    @property
    @abstractmethod
    def has_changes(self) -> bool: ...

    @property
    @abstractmethod
    def draft(self) -> Any:
        """In the shape of a revision."""

    @property
    @abstractmethod
    def products(self) -> QuerySet[Product]:
        """Those with which it can be tried."""

    @abstractmethod
    def outline(self, revision: Any) -> outlines.Outline: ...

    @abstractmethod
    def findings(self, revision: Any = None) -> list[Finding]:
        """About the draft, or about a revision that might come back."""

    @abstractmethod
    def publish(self, author: str, note: str) -> None: ...

    @abstractmethod
    def roll_back(self, revision: Any, author: str) -> None: ...

    @abstractmethod
    def discard(self) -> None: ...


class CellSubject(Subject):
    kind, model = "cell", Cell
    row: Cell
    tabs = {
        "edit": gettext_lazy("Map"),
        "devices": gettext_lazy("Devices"),
        "domain": gettext_lazy("Domain"),
        "try": gettext_lazy("Try"),
        "publish": gettext_lazy("Validate and publish"),
        "revisions": gettext_lazy("Revisions"),
        "settings": gettext_lazy("Settings"),
    }

    @property
    def has_changes(self) -> bool:
        return cells.has_changes(self.row)

    @property
    def draft(self) -> CellRevision:
        return cells.draft_of(self.row)

    @property
    def products(self) -> QuerySet[Product]:
        return Product.objects.filter(cell=self.row.slug)

    def outline(self, revision: CellRevision) -> outlines.Outline:
        return outlines.of_cell(revision)

    def findings(self, revision: CellRevision | None = None) -> list[Finding]:
        if revision:
            return validation.check_cell_revision(revision)
        findings = validation.check_cell(self.row)
        is_sound = not any(finding.is_error for finding in findings)
        return [*findings, *(self._beyond_the_simulator() if is_sound else ())]

    def _beyond_the_simulator(self) -> Iterator[Finding]:
        if self.row.kind != Cell.Kind.TOURS:
            return
        draft = self.draft
        simulated = Component.objects.filter(device__cell=self.row, adapter=SIMULATED)
        for name, own in simulated.filter(device__is_removed=False).values_list(
            "device__name", "settings"
        ):
            device = draft.layout.device[name]
            known = {*derive(draft.domain, device), *own}
            for key, action in draft.domain.actions.items():
                is_its = action.parameters[action.device[1:]] == device.kind
                if is_its and (action.function or key) not in known:
                    text = _("The simulator cannot work out how %(device)s does %(action)s.")
                    yield Finding(text % {"device": draft.layout.label(name), "action": key})

    def publish(self, author: str, note: str) -> None:
        cells.publish(self.row, author, note)

    def roll_back(self, revision: CellRevision, author: str) -> None:
        cells.roll_back(revision, author)

    def discard(self) -> None:
        cells.discard_draft(self.row)


class ProductSubject(Subject):
    kind, model = "product", Product
    row: Product
    tabs = {
        "edit": gettext_lazy("Options and parts"),
        "try": gettext_lazy("Try"),
        "publish": gettext_lazy("Validate and publish"),
        "revisions": gettext_lazy("Revisions"),
        "settings": gettext_lazy("Listing"),
    }

    @property
    def has_changes(self) -> bool:
        return not self.draft.published_at

    @cached_property
    def draft(self) -> ProductRevision:
        return latest(self.row)

    @property
    def products(self) -> QuerySet[Product]:
        return Product.objects.filter(pk=self.row.pk)

    def outline(self, revision: ProductRevision) -> outlines.Outline:
        return outlines.of_product(revision)

    def findings(self, revision: ProductRevision | None = None) -> list[Finding]:
        return validation.check_product(revision or self.draft)

    def publish(self, author: str, note: str) -> None:
        catalogue.publish(self.draft, author, note)

    def roll_back(self, revision: ProductRevision, author: str) -> None:
        catalogue.roll_back(revision, author)

    @transaction.atomic
    def discard(self) -> None:
        catalogue.lock(self.row)
        self.row.revisions.filter(published_at=None).delete()


def latest(product: Product) -> ProductRevision:
    """Its draft or, while it has none, the revision in use."""
    return catalogue.open_draft(product) or product.current or catalogue.draft(product)
