"""Signing up, a forgotten password, and the emails that a worker sends."""

import re
import smtplib
from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.utils import timezone

from factory import email_url
from frontend.mail import send_letters
from frontend.views import accounts
from orders import dates, letters, locks
from orders.models import Letter, LetterCursor, Product
from orders.rates import Rate
from orders.roles import Role, roles_of

PHRASE = "a long phrase"
NEW = {"username": "anna", "email": "anna@example.com", "password1": PHRASE, "password2": PHRASE}


@pytest.fixture
def buyer(demo):
    demo.customer.email = "buyer@example.com"
    demo.customer.set_password(PHRASE)
    demo.customer.save()
    return demo.customer


def test_sign_up_gives_only_the_customer_role_and_has_a_limit(
    db, broker, client, settings, monkeypatch
):
    monkeypatch.setattr(accounts, "SIGN_UPS", Rate(2, 10**9))
    answer = client.post("/sign-up/?next=//elsewhere.invalid/", NEW | {"is_staff": "on"})
    user = User.objects.get()
    assert (answer.url, roles_of(user), user.is_staff) == ("/", {Role.CUSTOMER}, False)
    assert client.get("/basket/").status_code == 200
    assert "already exists" in client.post("/sign-up/", NEW | {"username": "ANNA"}).text
    assert client.post("/sign-up/", NEW | {"username": "ben"}).status_code == 429
    settings.SIGN_UP = False
    assert client.post("/sign-up/", NEW | {"username": "ben"}).status_code == 404
    assert "/sign-up/" not in client.get("/sign-in/").text
    assert User.objects.count() == 1


def test_a_reset_link_is_sent_once_and_works_once(buyer, client, mailoutbox):
    for address in ("nobody@example.com", "Buyer@example.com", buyer.email):
        assert (
            "If an account has" in client.post("/password/", {"email": address}, follow=True).text
        )
    send_letters()
    [mail] = mailoutbox
    link = re.search(r"http://127.0.0.1:8000(/password/\S+)", mail.body)[1]
    client.post(
        client.get(link).url, dict.fromkeys(["new_password1", "new_password2"], "new words")
    )
    assert User.objects.get(pk=buyer.pk).check_password("new words")
    assert "This link has been used" in client.get(link).text


def test_changing_the_address_takes_the_password(buyer, visit):
    customer, sent = visit("customer"), {"email": "new@example.com"}
    assert "not your password" in customer.post("/account/", sent | {"password": "guess"}).text
    assert User.objects.get(pk=buyer.pk).email == "buyer@example.com"
    customer.post("/account/", sent | {"password": PHRASE})
    assert User.objects.get(pk=buyer.pk).email == "new@example.com"


def test_completion_is_mailed_once_and_names_stay_text(buyer, shop, mailoutbox):
    Product.objects.update(name="Nuts & <bolts>\nBcc: x@example.com")
    order = shop.order("custom-bricks", design=shop.upload())
    shop.run()
    send_letters()
    LetterCursor.objects.all().delete()  # as if two workers had read the same events
    send_letters()
    [mail] = mailoutbox
    assert (mail.subject, mail.recipients()) == (f"Order {order.pk} is completed", [buyer.email])
    assert "1 × Nuts & <bolts>" in mail.body  # noqa: RUF001
    assert "€9.50" in mail.body


def test_a_delay_is_mailed_unless_it_has_passed(buyer, shop, mailoutbox):
    short, late, mended = (shop.place("desk-gadget", n) for n in (1000, 1, 1))
    for order, reason in ((late, "Busy."), (mended, "Busy."), (mended, "")):
        with locks.locked_order(order.pk) as locked:
            dates.expect(locked, timezone.now() + timedelta(days=1), reason)
    send_letters()
    assert [mail.subject for mail in mailoutbox] == [f"{o} is delayed" for o in (short, late)]
    assert "Short of stock" in mailoutbox[0].body
    assert "We now expect it at" in mailoutbox[1].body


def test_a_letter_that_the_server_refuses_waits_and_has_one_sender(buyer, monkeypatch, mailoutbox):
    def refuse(*arguments):
        raise smtplib.SMTPServerDisconnected

    letters.owe_password_reset(buyer)
    with monkeypatch.context() as broken:
        broken.setattr("django.core.mail.EmailMessage.send", refuse)
        send_letters()
    send_letters()
    assert mailoutbox == []
    Letter.objects.update(due_at=timezone.now())
    seen_by_another = letters.due().get()
    send_letters()
    with letters.claim(seen_by_another) as is_won:
        assert (len(mailoutbox), is_won) == (1, False)


def test_without_a_mail_server_a_letter_goes_to_the_console(buyer, settings, caplog):
    settings.EMAIL_BACKEND = email_url.settings_for("")["EMAIL_BACKEND"]
    letters.owe_password_reset(buyer)
    send_letters()
    assert "To: buyer@example.com\nSubject: Choose a new password" in caplog.text


def test_the_address_of_the_mail_server_is_read_or_refused():
    read = email_url.settings_for("smtp+tls://me%40example.com:p%2Fw@mail.example.com")
    assert (read["EMAIL_HOST_USER"], read["EMAIL_HOST_PASSWORD"]) == ("me@example.com", "p/w")
    assert (read["EMAIL_PORT"], read["EMAIL_USE_TLS"]) == (587, True)
    for wrong in ("mail.example.com", "smtp://", "smtp://host:port", "imap://host"):
        with pytest.raises(SystemExit, match="EMAIL_URL should be"):
            email_url.settings_for(wrong)
