"""Reads settings from the environment, and says which one is wrong."""

import os
from collections.abc import Sequence


def number(name: str, default: int) -> int:
    text = os.environ.get(name, "").strip() or str(default)
    if not (text.isascii() and text.isdigit()):
        raise SystemExit(f"{name} should be a whole number, such as {default}, not {text!r}.")
    return int(text)


def choice(name: str, choices: Sequence[str]) -> str:
    """The first choice is the default."""
    text = os.environ.get(name, "").strip().lower() or choices[0]
    if text not in choices:
        raise SystemExit(f"{name} should be one of {', '.join(choices)}, not {text!r}.")
    return text
