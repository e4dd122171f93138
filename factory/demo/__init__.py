"""The demo factory. It is data like any engineer's, and comes in through the same import."""

from pathlib import Path
from typing import Any

import yaml

from devices import factory_file

HERE = Path(__file__).parent

# The files of one line together make one cell of a factory file.
CELLS = [
    ("cell.yaml", "catalogue.yaml"),
    ("kitting-cell.yaml", "kitting-catalogue.yaml"),
    ("teams-cell.yaml", "teams-catalogue.yaml"),
]


def load_demo() -> None:
    cells = [_read(cell) | _read(catalogue) for cell, catalogue in CELLS]
    factory_file.load({"version": factory_file.VERSION, "cells": cells}, outside=_file)


def _read(name: str) -> Any:
    return yaml.load(_file(name), getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def _file(name: str) -> bytes:
    return (HERE / name).read_bytes()
