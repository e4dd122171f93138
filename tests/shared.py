"""Reference cases and independent checkers that are kept outside the repository."""

import importlib.util
import os
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("LOTONE_SHARED", CHECKOUT.parent / "shared"))


def require(is_there, otherwise):
    """Skip the test when something from outside the project is absent, or fail it in CI."""
    if not is_there:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(otherwise)


def shared(relative):
    path = SHARED / relative
    require(path.exists(), "the reference cases are absent: set LOTONE_SHARED")
    return path


def checker(name):
    spec = importlib.util.spec_from_file_location(f"check_{name}", shared(f"checks/{name}.py"))
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
