"""Serves the webhooks from threads of the `web` command.

The Celery worker may have a single process, so there a slow receiver would hold up planning.
"""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Thread

from django.db import Error, connection

from orders.erp import outbox
from orders.models import Webhook

logger = logging.getLogger(__name__)

LOOK_EVERY_S = 0.5
AFTER_TROUBLE_S = 5
MAX_AT_ONCE = 4  # each holds a database connection


def start() -> None:
    Thread(target=_watch, name="courier", daemon=True).start()


def _watch() -> None:
    rounds: dict[int, Thread] = {}
    while True:
        time.sleep(LOOK_EVERY_S)
        rounds = {pk: thread for pk, thread in rounds.items() if thread.is_alive()}
        with _surviving():
            for webhook in outbox.in_need():
                if webhook.pk not in rounds and len(rounds) < MAX_AT_ONCE:
                    rounds[webhook.pk] = Thread(target=_serve, args=[webhook], daemon=True)
                    rounds[webhook.pk].start()


def _serve(webhook: Webhook) -> None:
    with _surviving():
        outbox.serve(webhook)


@contextmanager
def _surviving() -> Iterator[None]:
    try:
        try:
            yield
        finally:
            connection.close()
    except Exception as error:
        logger.warning("Webhooks wait: %s", error, exc_info=not isinstance(error, Error))
        time.sleep(AFTER_TROUBLE_S)
