"""The demo factory. It is data like any engineer's, and comes in through the same import."""

from pathlib import Path
from typing import Any

import yaml

from devices import factory_file
from factory.demo.meshes import PRISMS, prism

HERE = Path(__file__).parent

# The files of one line together make one cell of a factory file.
CELLS = [
    ("cell.yaml", "catalogue.yaml"),
    ("kitting-cell.yaml", "kitting-catalogue.yaml"),
    ("teams-cell.yaml", "teams-catalogue.yaml"),
]


def load_demo() -> None:
    cells = [_read(cell) | _read(catalogue) for cell, catalogue in CELLS]
    demo = {"version": factory_file.VERSION, "meshes": _read("meshes.yaml"), "cells": cells}
    factory_file.load(demo, outside=_file)


def _read(name: str) -> Any:
    return yaml.load(_file(name), getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def _file(name: str) -> bytes:
    return prism(*PRISMS[name]) if name in PRISMS else (HERE / name).read_bytes()
