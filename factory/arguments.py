"""Types of command-line arguments."""

from argparse import ArgumentTypeError

MAX_SPEED = 1_000_000


def port(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 0 < int(text) < 65536):
        raise ArgumentTypeError(f"{text!r} is not a port from 1 to 65535")
    return int(text)


def speed(text: str) -> float:
    try:
        if 0 < float(text) <= MAX_SPEED:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a number above 0 and up to {MAX_SPEED:,}")


def count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) > 0):
        raise ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)
