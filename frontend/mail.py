"""Words the letters that are owed, and sends them from a worker."""

import logging
from collections.abc import Sequence
from typing import Any

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.encoding import force_bytes
from django.utils.http import urlsafe_base64_encode

from frontend import zones
from orders import discretion, letters, prices
from orders.models import Letter, Order, Status

logger = logging.getLogger(__name__)

AT_ONCE = 20  # so that a slow mail server cannot keep a worker from planning for long


class Console(BaseEmailBackend):
    """Writes to the log, since a worker's standard output goes nowhere."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        for mail in email_messages:
            logger.warning("Email\nTo: %s\nSubject: %s\n\n%s", mail.to[0], mail.subject, mail.body)
        return len(email_messages)


def send_letters() -> None:
    letters.collect()
    for letter in letters.due()[:AT_ONCE]:
        try:
            with letters.claim(letter) as is_won:
                if is_won:
                    _send(letter)
        except OSError as error:  # which includes all that a mail server can answer
            logger.warning("%s could not be sent, and waits: %s", letter, error)
            return


def _send(letter: Letter) -> None:
    is_past = letter.kind == Letter.Kind.DELAYED and letter.order and not _is_delayed(letter.order)
    if is_past or not (letter.to.is_active and letter.to.email):
        letter.delete()  # so that a later delay is news again
        return
    with zones.of_cell(letter.order.jobs.values_list("cell", flat=True)[0] if letter.order else ""):
        text = render_to_string(f"frontend/mail/{letter.kind}.txt", _facts(letter))
    subject, _, body = text.strip().partition("\n")
    headers = {"Auto-Submitted": "auto-generated"}
    EmailMessage(subject, body.lstrip(), to=[letter.to.email], headers=headers).send()


def _is_delayed(order: Order) -> bool:
    return order.status == Status.BLOCKED or (order.is_open and order.at_risk)


def _facts(letter: Letter) -> dict[str, Any]:
    user, order = letter.to, letter.order
    if not order:
        keys = urlsafe_base64_encode(force_bytes(user.pk)), default_token_generator.make_token(user)
        return {"to": user, "link": settings.PUBLIC_URL + reverse("new-password", args=keys)}
    return {
        "to": user,
        "order": order,
        "reason": discretion.for_buyer(order.reason, order.pk),
        "total": prices.total(map(prices.line_price, order.current_lines)),
        "link": settings.PUBLIC_URL + reverse("order", args=[order.pk]),
    }
