"""The manipulator module of the lazy search (section 4.3)."""

from collections.abc import Iterator

from planning.solvers.assembly.sequencing.situation import Situation
from planning.solvers.assembly.sequencing.skills import ProcessAction


class AnyRobot:
    """Stands for whichever robot the dispatcher chooses later.

    Robots that take turns can build nothing that one of them could not, reach aside. Leaving them
    out of the situation keeps the search the same size for any number of them.
    """

    def assignments(self, situation: Situation, action: ProcessAction) -> Iterator[int]:
        held = [grasp.brick for grasp in situation.grasps]
        if held == ([action.brick] if action.kind == "place" else []):
            yield 0
