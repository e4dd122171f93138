import pytest

# Their tests are collected in test_peers.py, so that one worker starts each peer once.
pytest.register_assert_rewrite(
    *(f"tests.adapters.{name}" for name in ("contract", "mixed_cell", "printers", "stations"))
)
