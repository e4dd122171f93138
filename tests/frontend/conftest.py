import pytest
from django.test import Client

from frontend.state import builds


@pytest.fixture(autouse=True)
def forget_plans():
    """Ids start again in each test, so a digest can come back with another plan."""
    builds.outline.cache_clear()


@pytest.fixture
def visit(demo):
    """Makes a client that is signed in as one of the demo's users."""

    def client(name):
        signed_in = Client()
        signed_in.force_login(getattr(demo, name))
        return signed_in

    return client
