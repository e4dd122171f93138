"""Which moves must wait for which, so that the rest can run at the same time."""

from collections.abc import Iterator
from itertools import product

from planning.solvers.assembly.model import Model
from planning.solvers.assembly.move import Move
from planning.solvers.assembly.physics.stability import Verdict
from planning.solvers.assembly.review import Review
from planning.solvers.assembly.settings import Settings

Column = tuple[int, int, int]  # a site, x and y


def precedence(model: Model, review: Review, settings: Settings) -> list[set[int]]:
    """For each move, the earlier ones that it waits for.

    A move claims the columns over its brick, its fingers and their clearance, and moves that share
    a column keep their order. That orders every joint, keeps each way in as free as it was, and
    keeps tools apart. A move for which that argument is not enough runs alone.
    """
    margin = settings.clearance + (settings.gripper == "fingers")
    claimed: dict[Column, int] = {}
    unawaited: set[int] = set()
    barrier: set[int] = set()
    graph = []
    for index, move in enumerate(review.moves):
        if _runs_alone(review, index):
            before, barrier, claimed = set(unawaited), {index}, {}
        else:
            columns = list(_columns(model, move, margin))
            before = {claimed[column] for column in columns if column in claimed} or set(barrier)
            claimed.update(dict.fromkeys(columns, index))
        unawaited -= before
        unawaited.add(index)
        graph.append(before)
    return graph


def _runs_alone(review: Review, index: int) -> bool:
    """It crosses other columns, or the model is known to stand only in exactly this order."""
    return (
        not review.approaches[index].from_above
        or len(review.moves[index].parts) > 1
        or review.verdicts[index] in (Verdict.STANDS, Verdict.FALLS)
        or index in review.supports
    )


def _columns(model: Model, move: Move, margin: int) -> Iterator[Column]:
    brick = model.brick_of[move.parts[0]]
    xs = range(brick.x - margin, brick.x + brick.dx + margin)
    ys = range(brick.y - margin, brick.y + brick.dy + margin)
    return product((move.site,), xs, ys)
