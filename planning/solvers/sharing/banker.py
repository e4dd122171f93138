"""Dijkstra's banker's algorithm, for the places at stations."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple


class Account(NamedTuple):
    held: Counter[str]
    claim: Counter[str]  # the most that it will ever hold at once


def is_safe(capacities: Mapping[str, int], accounts: Iterable[Account]) -> bool:
    """Whether there is an order in which all can finish, each giving back what it held."""
    waiting = [account for account in accounts if +account.held]
    free = Counter(capacities)
    for account in waiting:
        free.subtract(account.held)
    while waiting:
        able = next((a for a in waiting if a.claim - a.held <= free), None)
        if able is None:
            return False
        waiting.remove(able)
        free.update(able.held)
    return True
