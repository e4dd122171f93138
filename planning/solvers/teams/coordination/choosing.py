"""Chooses an offer for each lender and a need for each borrower, such that the robots go round."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from planning.solvers.outcome import Budget, OutOfTime
from planning.solvers.teams import asp
from planning.solvers.teams.coordination.market import Bid, Market, by_team

ENCODING = Path(__file__).with_name("choice.lp")
ASP_SIZE = 3000  # robots that might be sent; beyond this, grounding costs more than it saves
ASP_CONFLICTS = 1000


class Choice(NamedTuple):
    offers: list[Bid]
    needs: list[Bid]


def choose(market: Market, budget: Budget) -> Choice | None:
    """None if there is none. Raises `OutOfTime`.

    Clingo settles small markets at once. Where robots are scarce it meets the pigeonhole problem,
    which a linear relaxation sees through, so HiGHS takes over.
    """
    size = sum(market.batch(o, need) for need, fit in market.suppliers.items() for o in fit)
    if size <= ASP_SIZE:
        choice, is_exhausted = _by_asp(market, budget)
        if choice or is_exhausted:
            return choice
    return _by_milp(market, budget)


def _by_asp(market: Market, budget: Budget) -> tuple[Choice | None, bool]:
    shown: list[tuple[str, list[int]]] = []
    control = asp.load([ENCODING], _facts(market))
    is_exhausted = asp.search(control, lambda m: shown.extend(asp.atoms(m)), budget, ASP_CONFLICTS)
    offers = [market.offers[index] for name, (index,) in shown if name == "offered"]
    needs = [market.needs[index] for name, (index,) in shown if name == "needed"]
    return Choice(offers, needs) if needs else None, is_exhausted


def _facts(market: Market) -> list[str]:
    team = {name: index for index, name in enumerate(by_team(market.offers + market.needs))}
    offer = {bid: index for index, bid in enumerate(market.offers)}
    facts = [asp.fact("offer", team[bid.team], index, bid.robots) for bid, index in offer.items()]
    for index, (need, fitting) in enumerate(market.suppliers.items()):
        facts.append(asp.fact("need", team[need.team], index, need.robots))
        facts += [asp.fact("fits", offer[o], index, market.batch(o, need)) for o in fitting]
    return facts


def _by_milp(market: Market, budget: Budget) -> Choice | None:
    """A binary for each bid, and a flow for each offer and need that fit."""
    bids = market.offers + market.needs
    column = {bid: index for index, bid in enumerate(bids)}
    program = _Program(len(bids))
    outflow: dict[Bid, list[int]] = {offer: [] for offer in market.offers}
    for need, fitting in market.suppliers.items():
        budget.check()
        inflow = {offer: program.add_flow(market.batch(offer, need)) for offer in fitting}
        program.add_row(inflow.values(), 0, 0, {column[need]: -need.robots})
        for offer, flow in inflow.items():
            outflow[offer].append(flow)
    for offer, flows in outflow.items():
        program.add_row(flows, -offer.robots, 0, {column[offer]: -offer.robots})
    for own in by_team(bids).values():
        program.add_row([column[bid] for bid in own], 1, 1, {})
    if (values := program.solve(budget)) is None:
        return None
    offers, needs = (
        [bid for bid in side if values[column[bid]] > 0.5] for side in (market.offers, market.needs)
    )
    return Choice(offers, needs)


class _Program:
    """Flows need not be whole: once the bids are chosen, whole ones exist if any do."""

    def __init__(self, binaries: int) -> None:
        self._binaries, self._upper = binaries, [1] * binaries
        self._entries: list[tuple[int, int, int]] = []
        self._ranges: list[tuple[int, int]] = []

    def add_flow(self, most: int) -> int:
        self._upper.append(most)
        return len(self._upper) - 1

    def add_row(self, summed: Iterable[int], low: int, high: int, others: dict[int, int]) -> None:
        weights = dict.fromkeys(summed, 1) | others
        self._entries += [(len(self._ranges), column, w) for column, w in weights.items()]
        self._ranges.append((low, high))

    def solve(self, budget: Budget) -> list[float] | None:
        import numpy as np
        from scipy import optimize, sparse  # type: ignore[import-untyped, unused-ignore]

        rows, columns, weights = np.array(self._entries).T
        low, high = np.array(self._ranges).T
        matrix = sparse.csr_array((weights, (rows, columns)))
        budget.check()
        result = optimize.milp(
            np.zeros(len(self._upper)),
            constraints=optimize.LinearConstraint(matrix, low, high),
            integrality=np.arange(len(self._upper)) < self._binaries,
            bounds=optimize.Bounds(0, np.array(self._upper)),
            options={"time_limit": budget.remaining_s},
        )
        if result.x is None and result.status != 2:  # SciPy's code for "infeasible"
            raise OutOfTime
        return None if result.x is None else list(result.x)
