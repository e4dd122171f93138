"""What a device's history says of one of its functions, and how that revises the stated figures.

An `Experience` holds evidence, never a conclusion. The engineer's figures are the prior each time
that it is read, so they stay the engineer's to edit, and no try is counted twice.
"""

from collections.abc import Mapping

from pydantic import NonNegativeFloat, PositiveFloat

from planning.solvers.documents import Strict

ODDS_PRIOR = 10  # the stated odds weigh as much as this many tries
PACE_PRIOR = 3  # durations scatter less than outcomes, so fewer tries outweigh the stated one

Odds = Mapping[str, float]
"""The probability of each outcome, by name."""


class Experience(Strict):
    """Counts are fractions, since older tries have faded."""

    outcomes: dict[str, NonNegativeFloat] = {}
    timed: NonNegativeFloat = 0  # the successes whose duration is known
    ratio: PositiveFloat = 1  # the mean of their durations, each over the stated one
    # What was stated when they were timed. A new figure is news, and the timing starts afresh.
    stated_s: tuple[float, ...] = ()
    speed: float = 0

    @property
    def tries(self) -> float:
        return sum(self.outcomes.values())

    @property
    def pace(self) -> float:
        """How many times its stated duration the function takes."""
        return (PACE_PRIOR + self.timed * self.ratio) / (PACE_PRIOR + self.timed)

    def odds(self, stated: Odds) -> dict[str, float]:
        """The mean of the Dirichlet posterior. It includes outcomes that nobody had stated."""
        if not self.outcomes:
            return dict(stated)
        total = ODDS_PRIOR + self.tries
        return {
            name: (ODDS_PRIOR * stated.get(name, 0) + self.outcomes.get(name, 0)) / total
            for name in (*stated, *sorted(self.outcomes))
        }

    def for_planning(self, stated: Odds) -> tuple[dict[str, float], float]:
        """The odds among the stated outcomes, and the tries that it takes to get one of them.

        A plan has no branch for another outcome, so that counts as a try that changed nothing.
        """
        odds = self.odds(stated)
        listed = 1 - sum(p for name, p in odds.items() if name not in stated)
        return {name: min(1, odds[name] / listed) for name in stated}, 1 / listed


NO_EXPERIENCE = Experience()
