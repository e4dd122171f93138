"""Decides which emails are owed, and hands each to one sender, once.

They follow from the recorded events, so a lost message or a stopped worker only delays them.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from orders.models import CellFeed, Event, Hold, Letter, LetterCursor

NEWS = {
    "order.completed": Letter.Kind.COMPLETED,
    "order.rejected": Letter.Kind.REJECTED,
    "order.blocked": Letter.Kind.DELAYED,
    "order.at_risk": Letter.Kind.DELAYED,
}
GRACE = timedelta(minutes=10)  # for an operator to clear a fault before it counts as a delay
BETWEEN_RESETS = timedelta(minutes=5)
MAX_FAILURES = 10  # with doubling pauses, about eight hours


def collect() -> None:
    """Owe a letter for each piece of news since the last call."""
    read = dict(LetterCursor.objects.values_list("cell", "last_seq"))
    for cell, last_seq in CellFeed.objects.values_list("cell", "last_seq"):
        if last_seq > read.get(cell, 0):
            events = Event.objects.filter(
                cell=cell, cell_seq__range=(read.get(cell, 0) + 1, last_seq)
            )
            news = events.filter(kind__in=NEWS, order__customer__email__gt="")
            owed = [_letter_about(event) for event in news.select_related("order")]
            with transaction.atomic():
                Letter.objects.bulk_create(owed, ignore_conflicts=True)
                LetterCursor.objects.update_or_create(cell=cell, defaults={"last_seq": last_seq})


def owe_password_reset(user: User) -> None:
    """Anybody may ask for one, so asking again soon does nothing."""
    lately = timezone.now() - BETWEEN_RESETS
    if not user.letters.filter(kind=Letter.Kind.PASSWORD, due_at__gt=lately).exists():
        user.letters.create(kind=Letter.Kind.PASSWORD)


def due() -> QuerySet[Letter]:
    owed = Letter.objects.filter(sent_at=None, failures__lt=MAX_FAILURES)
    return owed.filter(due_at__lte=timezone.now()).select_related("to", "order").order_by("due_at")


@contextmanager
def claim(letter: Letter) -> Iterator[bool]:
    """Yields whether this sender has won it. If sending raises, the letter is owed again later.

    It is marked first, so a worker that dies while sending loses it and nobody gets it twice.
    """
    row, now = Letter.objects.filter(pk=letter.pk), timezone.now()
    is_won = bool(row.filter(sent_at=None, failures=letter.failures).update(sent_at=now))
    try:
        yield is_won
    except Exception:
        later = now + timedelta(minutes=2**letter.failures)
        row.update(sent_at=None, due_at=later, failures=letter.failures + 1)
        raise


def _letter_about(event: Event) -> Letter:
    order = event.order
    assert order, "news is about an order"
    may_pass = event.kind == "order.blocked" and not order.jobs.filter(hold=Hold.STOCK).exists()
    due_at = event.at + GRACE if may_pass else event.at
    return Letter(to_id=order.customer_id, kind=NEWS[event.kind], order=order, due_at=due_at)
