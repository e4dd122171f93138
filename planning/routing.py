"""What a plan holds: where each part comes from, and how it must end."""

from typing import Literal

from planning.builds import Build
from planning.solvers.documents import Strict
from planning.solvers.kitting import Slot
from planning.solvers.rmdp.grounding import Call
from planning.solvers.rmdp.lifted import place
from planning.solvers.rmdp.situation import Part
from planning.teams.workpiece import Workpiece

NOWHERE = ""
"""The place of a part that is still to be made or built."""


class Routing(Strict):
    version: Literal[1] = 1
    taken: dict[str, str]  # part to SKU
    made: dict[str, tuple[Call, ...]]  # part to its alternatives
    built: dict[str, Build]
    parts: tuple[Part, ...]  # as they stand once all are made
    start: dict[str, str]  # the same, as facts
    tool_paths: dict[str, str] = {}  # for a part with an area: the digest of its stored path
    slots: dict[str, Slot] = {}  # for a kit: where each part lies on the tray
    workpiece: Workpiece | None = None  # for a unit that teams make

    def initial_facts(self) -> dict[str, str]:
        """What is known of a job before any device has reported."""
        facts = self.start | {place(part): NOWHERE for part in (*self.made, *self.built)}
        for part, build in self.built.items():
            facts |= build.facts_at_start(part)
        return facts
