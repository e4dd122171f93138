"""Which attributes are established at one moment of the assembly (section 4.1)."""

from dataclasses import dataclass, field
from typing import NamedTuple

from planning.solvers.assembly.bitset import BitSet
from planning.solvers.assembly.sequencing.deadlock import Commitments


class Grasp(NamedTuple):
    """The attribute of a brick that a robot holds."""

    robot: int
    brick: int


@dataclass(frozen=True, slots=True)
class Situation:
    """A placement is established once both its parts are `placed`, so the parts stand for it.

    A brick that is neither placed nor grasped lies in the supply.
    """

    placed: BitSet
    grasps: tuple[Grasp, ...] = ()

    # These follow from `placed`, and are carried along so that no step has to look at every brick.
    frontier: BitSet = field(default=0, compare=False)  # missing, with a joint to a placed part
    commitments: Commitments = field(default=Commitments(), compare=False)

    def __hash__(self) -> int:
        # An int hashes modulo 2**61 - 1, so unbroken runs of bits share just 61 hashes.
        return hash((self.placed, self.placed.bit_count(), self.grasps))
