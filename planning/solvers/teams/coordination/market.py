"""The offers and needs that are worth choosing, and which of them fit each other."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from planning.solvers.outcome import Budget
from planning.solvers.teams.coordination.problem import Collaboration


class Bid(NamedTuple):
    """An offer or a need."""

    team: str
    type: str
    robots: int
    step: int


class Market:
    """Dropping a bid here never loses the only collaboration."""

    def __init__(self, problem: Collaboration, budget: Budget) -> None:
        self.problem = problem
        offers = [bid for team in problem.lenders for bid in self._best_offers(team)]
        self.suppliers: dict[Bid, list[Bid]] = {}  # for each need, the offers that come in time
        for team in problem.borrowers:
            for need in self._best_needs(team):
                budget.check()
                fitting = [offer for offer in offers if self.fits(offer, need)]
                if self._could_meet(need, fitting):
                    self.suppliers[need] = fitting
        self.needs = list(self.suppliers)
        self.offers = list(dict.fromkeys(o for fit in self.suppliers.values() for o in fit))

    def fits(self, offer: Bid, need: Bid) -> bool:
        delay = self.problem.delay[offer.team][need.team]
        return offer.type == need.type and offer.step + delay <= need.step

    def batch(self, offer: Bid, need: Bid) -> int:
        """The most robots that one transfer can usefully hold."""
        return min(offer.robots, need.robots, self.problem.max_robots)

    @property
    def unserved(self) -> list[str]:
        """Borrowers that could not be helped even if no other team borrowed."""
        served = {need.team for need in self.needs}
        return [team for team in self.problem.borrowers if team not in served]

    def _best_offers(self, team: str) -> list[Bid]:
        offers = (Bid(team, o.type, o.count, o.earliest) for o in self.problem.lenders[team])
        return _undominated([o for o in offers if o.step <= self.problem.steps], sign=1)

    def _best_needs(self, team: str) -> list[Bid]:
        needs = [Bid(team, n.type, n.count, n.latest) for n in self.problem.borrowers[team]]
        return _undominated(needs, sign=-1)

    def _could_meet(self, need: Bid, offers: Iterable[Bid]) -> bool:
        most = (max(self.batch(o, need) for o in own) for own in by_team(offers).values())
        return sum(most) >= need.robots


def by_team(bids: Iterable[Bid]) -> dict[str, list[Bid]]:
    teams = defaultdict(list)
    for bid in bids:
        teams[bid.team].append(bid)
    return teams


def _undominated(bids: Sequence[Bid], sign: int) -> list[Bid]:
    """A better offer has more robots sooner. A better need has fewer robots later."""
    kept: list[Bid] = []
    for bid in sorted(bids, key=lambda bid: (bid.type, -sign * bid.robots, sign * bid.step)):
        if not kept or kept[-1].type != bid.type or sign * bid.step < sign * kept[-1].step:
            kept.append(bid)
    return kept
