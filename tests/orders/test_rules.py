"""Rules between options, prices and pictures."""

import io
import itertools
import random
from decimal import Decimal

import pytest
from PIL import Image

from orders import catalogue, options, pictures, prices, rules
from orders.errors import Refusal
from orders.models import Product

ALL_BLACK = {"colour": "black", "knob_colour": "Black", "polish": "no"}


@pytest.fixture
def draft(demo):
    return catalogue.draft(Product.objects.get(slug="desk-gadget"))


def test_the_search_agrees_with_trying_everything():
    rng, names, verdicts = random.Random(1), "abcde", set()

    def some(count):
        picked = rng.sample(names, count)
        return {name: frozenset(rng.sample(range(3), rng.randint(1, 2))) for name in picked}

    def has_completion(book, left):
        every = (dict(zip(left, row, strict=True)) for row in itertools.product(*left.values()))
        return any(not any(rule.is_broken_by(each) for rule in book) for each in every)

    for _ in range(300):
        book = [
            rules.Implication(str(n), some(rng.randint(1, 2)), some(rng.randint(1, 2)))
            for n in range(rng.randint(1, 12))
        ]
        left = dict.fromkeys(names, frozenset(range(3))) | some(2)
        blocking = rules.in_the_way(book, left)
        verdicts.add(bool(blocking))
        assert has_completion(book, left) == (not blocking)
        if blocking:
            assert not has_completion(blocking, left)
            assert all(has_completion([r for r in blocking if r != x], left) for x in blocking)
    assert verdicts == {True, False}


def test_rest_names_the_rule_that_blocks_a_choice(api):
    body = {"lines": [{"product": "desk-gadget", "options": ALL_BLACK}]}
    answer = api("erp").post("/api/v1/orders/", body, format="json")
    assert answer.status_code == 400
    assert "Polished cannot be false. Rule: An all-black hexagon is polished" in answer.text
    assert "lines[0].options.polish" in answer.text


def test_a_draft_has_the_prices_and_rules_and_an_order_keeps_its_own(shop, draft):
    before = shop.place("desk-gadget", 2, colour="green")
    assert (draft.price, draft.rules.count()) == (18, 1)
    draft.price = Decimal(20)
    catalogue.publish(draft)
    assert prices.line_price(before.lines.get()) == Decimal("47.00")
    assert prices.line_price(shop.place("desk-gadget", polish=False).lines.get()) == 20
    own = shop.place("custom-bricks", design=shop.upload()).lines.get()
    assert (
        prices.line_price(own)
        == 8 + Decimal("0.25") * shop.users.customer.designs.get().brick_count
    )
    assert prices.total([Decimal(1), None]) is None


def test_a_choice_with_no_completion_names_each_rule_in_its_way(draft):
    draft.rules.create(name="Round is dull", when={"shape": "round"}, then={"polish": False})
    draft.rules.create(name="Red shines", when={"colour": ["red"]}, then={"polish": ["yes"]})
    book = options.Rulebook(draft)
    assert book.in_the_way({"colour": "red"}) == []
    assert book.in_the_way({"colour": "red", "shape": "round"}) == ["Round is dull", "Red shines"]


def test_a_faulty_rule_or_surcharge_is_not_published(draft):
    def refusal():
        with pytest.raises(Refusal) as caught:
            catalogue.publish(draft)
        return str(caught.value)

    for when, then, message in [
        ({"tint": ["red"]}, {"polish": [True]}, "Rule: R. 'tint' is not an option"),
        ({"colour": ["pink"]}, {"polish": [True]}, "Body colour cannot be 'pink'"),
        ({"colour": []}, {"polish": [True]}, "Body colour cannot be []"),
        (["colour"], {"polish": [True]}, "It needs a when and a then"),
        ({"colour": "blue"}, {"polish": False}, "The defaults cannot be ordered together. Rule: R"),
        ({"polish": [True, False]}, {"shape": ["hexagon"]}, "Shape cannot be 'round'. Rule: R"),
    ]:
        rule = draft.rules.create(name="R", when=when, then=then)
        assert message in refusal()
        rule.delete()
    for surcharges in ({"oval": "1"}, {"round": "NaN"}, {"round": -1}, {"round": "1.001"}, [1]):
        draft.options.filter(name="shape").update(surcharges=surcharges)
        assert "The surcharges of option shape" in refusal()


def test_a_photograph_is_turned_upright_and_shrunk_once():
    exif, file = Image.Exif(), io.BytesIO()
    exif[0x0112] = 6  # the camera was held on its side
    Image.new("RGB", (2400, 600), "red").save(file, "JPEG", exif=exif)
    stored = pictures.read_picture(file.getvalue())
    image = Image.open(io.BytesIO(stored))
    assert (image.size, dict(image.getexif())) == ((300, 1200), {})
    assert pictures.read_picture(stored) == stored
    for broken in (b"", b"<svg onload='x()'/>", file.getvalue()[:900]):
        with pytest.raises(Refusal, match="not a whole JPEG"):
            pictures.read_picture(broken)
