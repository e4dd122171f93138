"""A throwaway demo factory in virtual time, for the benchmarks of the executor."""

import os
from contextlib import contextmanager

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from django.db import connection, transaction  # noqa: E402

from tests.shop import Shop, open_demo  # noqa: E402

connection.creation.create_test_db(verbosity=0, autoclobber=True)


@contextmanager
def fresh_shop():
    """All in one transaction that is rolled back, so disk writes are not measured."""
    with transaction.atomic():
        yield Shop(open_demo())
        transaction.set_rollback(True)
