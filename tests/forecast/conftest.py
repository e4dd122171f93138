from tests.frontend.conftest import visit  # noqa: F401
