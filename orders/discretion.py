"""Keeps the factory's own business out of what a buyer is told.

A reason is stored as a sentence in the site's language, or in English where that has none for it.
So the English messages say what is private, and their translations say where to look for it.
"""

import re
from collections.abc import Iterator
from functools import cache

from django.conf import settings
from django.utils.translation import gettext as _
from django.utils.translation import trans_real

_ORDER = r"\border "
_FAULT = r"\b(?:is offline: |keeps failing \()"  # what follows may name a host or a port
_SILENCE = r"(?s)\b(there is no answer(?= \()|refused(?=, as )).*"  # likewise; never translated
_PLACEHOLDER = r"%(?:\(\w+\))?[sd]"
_HIDDEN = "…"


def for_buyer(text: str, order_id: int) -> str:
    """Without other orders' numbers, and without the cause of a device's fault."""

    def unless_own(match: re.Match[str], instead: str) -> str:
        return match[0] if match["private"] == str(order_id) else instead

    text = re.sub(rf"(?s)({_FAULT}).*", lambda match: match[1].rstrip(": ("), text)
    text = re.sub(_SILENCE, r"\1", text)
    text = re.sub(rf"{_ORDER}(?P<private>\d+)", lambda m: unless_own(m, _("another order")), text)
    for pattern in _translated(settings.LANGUAGE_CODE):
        text = pattern.sub(lambda m: unless_own(m, m["before"] + _HIDDEN + m["after"]), text)
    return text


@cache
def _translated(language: str) -> list[re.Pattern[str]]:
    """A pattern for each place where a translation holds a fault or an order's number."""
    messages = list(vars(trans_real.translation(language))["_catalog"].items())
    patterns = (
        rf"(?P<before>{re.escape(before)})(?P<private>{private})(?P<after>{re.escape(after)})"
        for lead, private in ((_FAULT, ".*"), (_ORDER, r"\d+"))
        for key, translation in messages
        for placeholder in re.findall(f"{lead}({_PLACEHOLDER})", str(key))  # a plural's is a pair
        for before, after in _words_around(placeholder, translation)
    )
    return [re.compile(pattern, re.DOTALL | re.IGNORECASE) for pattern in dict.fromkeys(patterns)]


def _words_around(placeholder: str, message: str) -> Iterator[tuple[str, str]]:
    pieces = re.split(f"({_PLACEHOLDER})", message)
    for index in range(1, len(pieces), 2):
        if pieces[index] == placeholder:
            yield pieces[index - 1], pieces[index + 1]
