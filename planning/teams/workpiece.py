"""A unit as the teams see it: all its parts ride the lines together, through every stage."""

from planning.solvers.documents import Strict
from planning.solvers.teams.site import Stage

STAGES_DONE = "stages_done"  # the fact that counts them, through all the teams


class Workpiece(Strict):
    stock: dict[str, str]  # for each part, the SKU that the first stage takes
    wanted: dict[str, dict[str, str]]  # for each part, its attributes
    joined: tuple[str, ...]  # the parts that are fixed to another
    expected_s: float = 0  # for one unit, alone in the cell

    def given_by(self, stage: Stage) -> dict[str, dict[str, str]]:
        """A stage with one value, such as an undercoat, gives it to every part that has a wish."""
        return {
            part: {
                name: value if value in values else values[0]
                for name, value in wanted.items()
                if value in (values := stage.gives.get(name, ())) or len(values) == 1
            }
            for part, wanted in self.wanted.items()
        }
