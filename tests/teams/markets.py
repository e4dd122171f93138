"""Random collaboration problems, and an exhaustive search that shares nothing with the solver."""

from itertools import product
from random import Random

TYPES = ("wet", "dry", "heavy", "fine")


def random_market(seed, teams, most=4, types=4, slack=0):
    """Half the teams lend. More `slack` gives the borrowers more time."""
    luck, kinds = Random(seed), TYPES[:types]

    def bids(key, fewest, first, last):
        return [
            {"type": kind, "count": count, key: step}
            for kind in luck.sample(kinds, min(2, types))
            for count, step in enumerate(
                sorted(luck.randint(first, last) for _ in range(fewest, most + 1)), fewest
            )
        ]

    lenders = {f"l{i}": bids("earliest", 1, 2, 27) for i in range(teams // 2)}
    borrowers = {
        f"b{i}": bids("latest", luck.randint(1, max(1, most - 1)), 6 + slack, 24 + slack)
        for i in range(teams - teams // 2)
    }
    delay = {lender: {team: luck.randint(1, 4) for team in borrowers} for lender in lenders}
    return {
        "steps": 29,
        "max_robots": most,
        "lenders": lenders,
        "borrowers": borrowers,
        "delay": delay,
    }


def is_solvable(case):
    """Tries every offer, every need and every batch size."""
    pairs = list(product(case["lenders"], case["borrowers"]))
    for counts in product(range(case["max_robots"] + 1), repeat=len(pairs)):
        sent = {pair: count for pair, count in zip(pairs, counts, strict=True) if count}
        choices = [
            [o for o in offers if o["count"] >= sum(c for (i, _), c in sent.items() if i == team)]
            for team, offers in case["lenders"].items()
        ]
        for chosen in product(*choices):
            offer = dict(zip(case["lenders"], chosen, strict=True))
            if all(_is_served(case, team, sent, offer) for team in case["borrowers"]):
                return True
    return False


def _is_served(case, team, sent, offer):
    got = {lender: count for (lender, borrower), count in sent.items() if borrower == team}
    return any(
        sum(got.values()) >= need["count"]
        and all(offer[i]["type"] == need["type"] for i in got)
        and all(offer[i]["earliest"] <= case["steps"] for i in got)
        and all(offer[i]["earliest"] + case["delay"][i][team] <= need["latest"] for i in got)
        for need in case["borrowers"][team]
    )
