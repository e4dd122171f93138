"""How the packages above hear what happened. Each is sent after its transaction commits."""

from typing import Any

from django.db import transaction
from django.dispatch import Signal

event_recorded = Signal()  # event
order_ready = Signal()  # order_id: its stock is reserved, and it waits for a plan
stock_freed = Signal()  # cell

# The exception: sent before a revision is published, so that a receiver can raise `Refusal`.
revision_checked = Signal()  # revision


def announce(signal: Signal, **facts: Any) -> None:
    # The rows are the truth, and the sweeper makes up for a lost announcement.
    transaction.on_commit(lambda: signal.send_robust(None, **facts))
