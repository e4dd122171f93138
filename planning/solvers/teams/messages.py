"""All that passes between the mediator and a team."""

from collections.abc import Callable, Mapping
from enum import StrEnum
from typing import Literal

from planning.solvers.documents import Strict
from planning.solvers.teams.coordination import Need, Offer
from planning.solvers.teams.local.task import Terms
from planning.solvers.teams.situation import Action


class Topic(StrEnum):
    """Each of the first three stands for a series of yes/no questions, and gets their summary."""

    ALONE = "alone"  # Q1, for every number of steps
    OFFERS = "offers"  # Q2, for every count and step
    NEEDS = "needs"  # Q3, likewise
    PLAN = "plan"  # once all is settled: the plan, for whoever carries it out


class Request(Strict):
    version: Literal[1] = 1
    topic: Topic
    terms: Terms
    limit_s: float
    types: tuple[str, ...] = ()  # of the robots that are asked about
    moments: tuple[int, ...] = ()  # in order: the steps of a transfer that are asked about


class Reply(Strict):
    version: Literal[1] = 1
    steps: int | None = None  # the fewest that it knows of; None if it cannot finish
    offers: tuple[Offer, ...] = ()
    needs: tuple[Need, ...] = ()
    actions: tuple[Action, ...] = ()
    lent: tuple[str, ...] = ()  # the workers that the plan sends to the gate
    is_proven: bool = True  # no question was given up on
    is_cheapest: bool = False
    queries: int = 0  # those that took a search
    seconds: float = 0


Ask = Callable[[Mapping[str, Request]], Mapping[str, Reply]]
"""Puts a request to each of some teams. They may work on them at the same time."""
