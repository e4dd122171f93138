"""Makes sure that a connected structure can be built.

When every contact is a joint, it can (see `deadlock`). A face without studs blocks a brick without
holding it, and then only finding an order settles the question.
"""

from planning.solvers.assembly import bitset
from planning.solvers.assembly.analyzer import Unbuildable
from planning.solvers.assembly.limits import MAX_TRIAL_DETOUR, MAX_TRIAL_S
from planning.solvers.assembly.process import STEPS_PER_BRICK, AssemblyProblem
from planning.solvers.assembly.search import AStar
from planning.solvers.assembly.structure import Direction, Structure
from planning.solvers.outcome import Budget, Status


def check_buildable(structure: Structure) -> None:
    if not structure.all_joined:
        problem = AssemblyProblem(structure)
        _check_no_brick_is_shut_in(structure, problem)
        _check_an_order_exists(structure, problem)


def _check_no_brick_is_shut_in(structure: Structure, problem: AssemblyProblem) -> None:
    down, up = problem.initial.commitments
    if both := down & up:
        # The highest brick committed both ways is one that can only be held from above.
        brick = next(bitset.descending(both))
        beneath = structure.touching[Direction.DOWN][brick]
        raise Unbuildable(
            "is shut in: studs can hold it only from above, but {} must be beneath it first",
            structure.index_of[brick],
            [structure.index_of[other] for other in beneath if bitset.has(down, other)],
        )


def _check_an_order_exists(structure: Structure, problem: AssemblyProblem) -> None:
    max_expansions = STEPS_PER_BRICK * len(structure.bricks) + MAX_TRIAL_DETOUR
    outcome = AStar(problem).run(Budget(MAX_TRIAL_S), max_expansions)
    if outcome.status is Status.SOLVED:
        return
    reached = {index for step in outcome.path for index in step.bricks}
    left = [index for index in structure.index_of.values() if index not in reached]
    verdict = "there is no order" if outcome.status is Status.INFEASIBLE else "no order was found"
    cause = f"{verdict} in which to plug in {{}}: parts that touch without a stud are in the way"
    raise Unbuildable(cause, others=left)
