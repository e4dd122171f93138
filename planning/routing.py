"""What a plan holds: where each part comes from, and how it must end."""

from typing import Any, Literal

from planning.solvers.documents import Strict
from planning.solvers.kitting import Slot
from planning.solvers.rmdp.grounding import Call
from planning.solvers.rmdp.lifted import place
from planning.solvers.rmdp.situation import Part

NOWHERE = ""
"""The place of a part that is still to be made or built."""


class Build(Strict):
    """An assembly plan, and the robots that can follow it."""

    robots: tuple[str, ...]
    seconds: float
    bricks: list[dict[str, Any]]
    steps: list[dict[str, Any]]


class Routing(Strict):
    version: Literal[1] = 1
    taken: dict[str, str]  # part to SKU
    made: dict[str, tuple[Call, ...]]  # part to its alternatives
    built: dict[str, Build]
    parts: tuple[Part, ...]  # as they stand once all are made
    start: dict[str, str]  # the same, as facts
    slots: dict[str, Slot] = {}  # for a kit: where each part lies on the tray

    def initial_facts(self) -> dict[str, str]:
        """What is known of a job before any device has reported."""
        facts = self.start | {place(part): NOWHERE for part in (*self.made, *self.built)}
        for part in self.built:
            facts |= {steps_done(part): "0", builder(part): ""}
        return facts


def steps_done(part: str) -> str:
    """The fact that counts the finished steps of a part's assembly plan."""
    return f"{part}.steps_done"


def builder(part: str) -> str:
    """The fact that names the robot on whose bench a part has been begun."""
    return f"{part}.builder"
