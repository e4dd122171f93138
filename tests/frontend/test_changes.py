"""A customer changes an open order."""

from orders import placing
from tests.shop import commands


def change_url(order):
    return f"/orders/{order.pk}/lines/{order.lines.first().pk}/change/"


def wanted(order):
    return [(line.quantity, line.options["roof_colour"]) for line in order.current_lines]


def test_the_effect_is_shown_before_the_change_is_made(shop, visit):
    lines = [
        placing.Line("brick-house", 2),
        placing.Line("brick-house", 1, {"roof_colour": "blue"}),
    ]
    order, customer = placing.place_order(shop.users.customer, lines).order, visit("customer")
    url, change = change_url(order), {"quantity": 3, "option-roof_colour": "green"}
    assert 'value="red" required checked' in customer.get(url).text

    question = customer.post(url, change).text
    assert "1 unit stays as it is." in question
    assert "3 new units will be made." in question
    assert "2 units that have not been begun are dropped." in question
    assert wanted(order) == [(2, "red"), (1, "blue")]

    response = customer.post(url, change | {"accepted_loss": 0}, follow=True)
    assert wanted(order) == [(1, "blue"), (3, "green")]
    assert "0 of 4 units made" in response.text
    assert "Unit 1 of 4" in response.text
    assert [entry.line.quantity for entry in response.context["lines"]] == [1, 3]


def test_the_buyer_is_asked_again_if_work_has_begun_meanwhile(shop, visit):
    order, customer = shop.order("brick-house"), visit("customer")
    url, change = change_url(order), {"quantity": 1, "option-roof_colour": "green"}
    shop.run(until=commands(order).exists)
    question = customer.post(url, change | {"accepted_loss": 0}).text
    assert "Work has gone on meanwhile" in question
    assert "1 unit in production is stopped." in question
    assert wanted(order) == [(1, "red")]
    customer.post(url, change | {"accepted_loss": 1})
    assert wanted(order) == [(1, "green")]


def test_a_surplus_unit_keeps_its_serial_number_but_does_not_count(shop, visit):
    order, customer = shop.order("custom-bricks", 2, design=shop.upload()), visit("customer")
    shop.run(until=order.jobs.filter(status="completed").exists)
    change = {"quantity": 1, "option-design": shop.upload(name="other.ldr"), "accepted_loss": 2}
    response = customer.post(change_url(order), change, follow=True)
    assert (response.context["order"].units_done, response.context["order"].units) == (0, 1)
    assert order.jobs.get(status="completed").serial in response.text


def test_a_change_that_cannot_be_made_says_why(shop, visit):
    order, customer = shop.place("brick-house"), visit("customer")
    url = change_url(order)
    assert "The quantity must be from 1" in customer.post(url, {"quantity": 0}).text
    assert "Roof cannot be" in customer.post(url, {"quantity": 1, "option-roof_colour": "x"}).text
    assert "Change the order" not in customer.post(url, {"quantity": 1}).text
    customer.post(f"/orders/{order.pk}/cancel/")
    assert "cannot be changed" in customer.post(url, {"quantity": 2, "accepted_loss": 0}).text
