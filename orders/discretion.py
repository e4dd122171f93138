"""Keeps the factory's own business out of what a buyer is told."""

import re

_ORDER = re.compile(r"\border (\d+)")
_FAULT = re.compile(r"(which is offline): .*", re.DOTALL)  # it may name a host or a port


def for_buyer(text: str, order_id: int) -> str:
    """Without other orders' numbers, and without the cause of a device's fault."""
    text = _ORDER.sub(
        lambda match: match[0] if match[1] == str(order_id) else "another order", text
    )
    return _FAULT.sub(r"\1", text)
