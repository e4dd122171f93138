"""Reference cases and independent checkers that are kept outside the repository."""

import importlib.util
import os
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("LOTONE_SHARED", CHECKOUT.parent / "shared"))


def shared(relative):
    """A path under LOTONE_SHARED. Skips the test when it is absent, or fails it in CI."""
    path = SHARED / relative
    if not path.exists():
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("the reference cases are absent: set LOTONE_SHARED")
    return path


def checker(name):
    spec = importlib.util.spec_from_file_location(f"check_{name}", shared(f"checks/{name}.py"))
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
