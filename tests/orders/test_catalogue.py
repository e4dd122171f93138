import pytest

from orders import catalogue
from orders.errors import Refusal
from orders.models import Product


@pytest.fixture
def draft(demo):
    return catalogue.draft(Product.objects.get(slug="desk-gadget"))


def test_an_order_keeps_the_revision_it_was_placed_with(shop, draft):
    draft.options.filter(name="colour").update(default="red")
    before = shop.place("desk-gadget").lines.get()
    catalogue.publish(draft)
    after = shop.place("desk-gadget").lines.get()
    before.refresh_from_db()
    assert (before.revision.number, before.options["colour"]) == (1, "blue")
    assert (after.revision.number, after.options["colour"]) == (2, "red")
    assert before.revision.options.get(name="colour").default == "blue"


@pytest.mark.parametrize(
    ("rows", "name", "change", "message"),
    [
        ("options", "shape", {"default": "oval"}, "Shape cannot be 'oval'"),
        ("options", "shape", {"choices": []}, "needs a list of choices"),
        ("parts", "body", {"wanted": {"colour": "{tint}"}}, "uses {tint}, which is not an option"),
        ("parts", "body", {"sources": [{"quantity": 2}]}, "needs either take or make_from"),
        ("parts", "body", {"sources": []}, "needs one of: sources, a design"),
        ("parts", "body", {"joins": "lid"}, "joins lid, which is not a part"),
        ("parts", "base", {"joins": "body"}, "is joined to itself"),
    ],
)
def test_a_faulty_draft_is_not_published(draft, rows, name, change, message):
    getattr(draft, rows).filter(name=name).update(**change)
    with pytest.raises(Refusal) as caught:
        catalogue.publish(draft)
    assert message in str(caught.value)
    assert Product.objects.get(slug="desk-gadget").current.number == 1
