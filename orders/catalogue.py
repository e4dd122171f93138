"""Drafts and publishes product revisions."""

from typing import Any

from django.db import transaction
from django.db.models import CASCADE, Max, Model, QuerySet
from django.utils import timezone

from orders import bill, options, prices
from orders.errors import Refusal
from orders.models import Option, Part, Product, ProductRevision
from planning.solvers import documents


def on_sale() -> QuerySet[Product]:
    products = Product.objects.filter(on_sale=True, current__isnull=False)
    return products.prefetch_related(
        "current__product", "current__options", "current__rules", "current__parts"
    )


def open_draft(product: Product) -> ProductRevision | None:
    return product.revisions.filter(published_at=None).first()


def new_revision(product: Product, **fields: Any) -> ProductRevision:
    last = product.revisions.aggregate(last=Max("number"))["last"] or 0
    return product.revisions.create(number=last + 1, **fields)


@transaction.atomic
def draft(product: Product, source: ProductRevision | None = None) -> ProductRevision:
    """A new revision to edit, which starts as a copy of `source` or of the current one."""
    if not (source := source or product.current):
        return new_revision(product)
    revision = new_revision(product, **own_values(source))
    for rows in contents(source).values():
        for row in rows:
            row.pk, row.revision = None, revision
            row.save()
    return revision


def own_values(row: Model) -> dict[str, Any]:
    """What an engineer has entered in a revision, or in one of its rows."""
    fields = [f for f in row._meta.fields if f.editable and not f.primary_key]
    return {f.name: getattr(row, f.name) for f in fields if f.name not in ("product", "revision")}


def contents(revision: ProductRevision) -> dict[str, list[Any]]:
    """The rows that belong to a revision, such as its options and its parts, by their kind."""
    relations = ProductRevision._meta.related_objects
    names = [str(r.get_accessor_name()) for r in relations if r.on_delete is CASCADE]
    return {name: list(getattr(revision, name).order_by("pk")) for name in names}


@transaction.atomic
def publish(revision: ProductRevision, author: str = "", note: str = "") -> None:
    """Make new orders use this revision. Orders already placed keep theirs."""
    offered = {option.name: option for option in revision.options.all()}
    parts = {part.name: part for part in revision.parts.all()}
    if not parts:
        raise Refusal("A product needs at least one part.")
    for option in offered.values():
        _check_option(option)
    options.check_rules(revision)
    prices.check(revision)
    for part in parts.values():
        _check_part(part, offered)
        _check_joins(part, parts)
    if not revision.published_at:
        revision.published_at, revision.author, revision.note = timezone.now(), author, note
    revision.save()
    revision.product.current = revision
    revision.product.save(update_fields=["current"])


def _check_option(option: Option) -> None:
    choices = option.choices
    if option.kind in (Option.Kind.CHOICE, Option.Kind.COLOUR):
        if not (choices and isinstance(choices, list) and all(isinstance(c, str) for c in choices)):
            raise Refusal(f'Option {option.name} needs a list of choices, such as ["a", "b"].')
    elif choices:
        raise Refusal(f"Option {option.name} is a {option.kind}, which takes no choices.")
    if option.default is not None:
        try:
            options.read(option, option.default, buyer=None)
        except Refusal as refusal:
            raise Refusal(f"The default of option {option.name}: {refusal}") from None


def _check_part(part: Part, offered: dict[str, Option]) -> None:
    fields = {"wanted": part.wanted, "sources": part.sources, "recolour": part.recolour}
    try:
        template = documents.validate(bill.PartTemplate, fields, f"Part {part.name}")
    except documents.InputError as error:
        raise Refusal(f"{error}.") from None
    skus = [source.take or source.make_from for source in template.sources]
    for text in (*template.wanted.values(), *template.recolour.values(), *skus):
        for name in bill.PLACEHOLDER.findall(text):
            if name not in offered:
                raise Refusal(f"Part {part.name} uses {{{name}}}, which is not an option.")
    if sum(map(bool, (part.sources, part.design_id, part.design_option))) != 1:
        raise Refusal(f"Part {part.name} needs one of: sources, a design, or a design option.")
    designs = [name for name, option in offered.items() if option.kind == Option.Kind.DESIGN]
    if part.design_option and part.design_option not in designs:
        raise Refusal(f"Part {part.name}: {part.design_option} is not a design option.")


def _check_joins(part: Part, parts: dict[str, Part]) -> None:
    seen, last = {part.name}, part
    while last.joins:
        if last.joins not in parts:
            raise Refusal(f"Part {last.name} joins {last.joins}, which is not a part.")
        if last.joins in seen:
            raise Refusal(f"Part {last.joins} is joined to itself.")
        seen.add(last.joins)
        last = parts[last.joins]
