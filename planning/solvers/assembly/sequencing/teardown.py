"""Assembly by disassembly (Homem de Mello and Sanderson, 1991): an order found from its end.

Taking a brick away never costs another its room, so a greedy teardown finds room where building
forward has to guess. It is a heuristic all the same, since a brick that it takes early may be the
one that another should have been plugged into, or a counterweight.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from planning.solvers.assembly import bitset
from planning.solvers.assembly.bitset import BitSet
from planning.solvers.assembly.model import Model
from planning.solvers.assembly.move import Move
from planning.solvers.assembly.physics.room import Room
from planning.solvers.assembly.settings import Settings
from planning.solvers.assembly.structure import BASE_PLATE, Direction
from planning.solvers.outcome import Budget

MAX_SUBASSEMBLY = 16  # bricks
MAX_SEEDS = 12  # stuck bricks from which a sub-assembly is sought before a fault is accepted


@dataclass(frozen=True)
class Rules:
    model: Model
    settings: Settings
    room: Room
    stands: Callable[[BitSet, BitSet], bool]  # some parts, when those of the second set are held
    budget: Budget


class Teardown:
    """Takes the bricks of a draft order away, the last one first unless that would be a fault.

    The draft starts with the site's fixed part, and each brick has a joint with an earlier one.
    """

    def __init__(self, rules: Rules, draft: Sequence[int]) -> None:
        self._rules, self._structure = rules, rules.model.structure
        self._draft, self._site = draft, draft[0]
        self._rank = {part: rank for rank, part in enumerate(draft)}
        self._present = bitset.of(draft)
        self._joints = [  # among the parts that are present, all by rank
            {self._rank[other] for other in self._here(self._structure.joints(part))}
            for part in draft
        ]
        self._intact = len(draft)  # so many parts from the draft's start are all still there
        self._may_group = rules.settings.multi_grasp and self._site == BASE_PLATE
        self._awake: BitSet = (1 << len(draft)) - 2  # this set and the next two hold ranks
        self._cramped: BitSet = 0
        self._needed: BitSet = 0  # for the rest to stand
        self._waiting: dict[int, list[int]] = defaultdict(list)
        self.faultless = True

    def moves(self) -> list[Move] | None:
        """The moves that build it, or None where studless contacts jam the teardown."""
        undone: list[Move] = []
        while self._present != 1 << self._site:
            moves = self._free_brick() or self._subassembly() or self._faulty_brick()
            if not moves:
                return None
            self._remove(moves[-1])
            undone += reversed(moves)
        return undone[::-1]

    def _free_brick(self) -> list[Move]:
        for rank in bitset.descending(self._awake):
            self._rules.budget.check()
            self._awake ^= 1 << rank
            if not (move := self._unplug(self._draft[rank])):
                continue
            rest = self._present ^ move.bits
            obstacles = self._rules.room.obstacles(move, rest)
            if obstacles is not None:
                self._cramped |= 1 << rank
                for obstacle in obstacles:
                    self._waiting[obstacle].append(self._draft[rank])
                if not obstacles and not self._may_group:  # waiting cannot move the base plate
                    self.faultless = False
                    return [move]
            elif self._rules.stands(rest, 1 << self._site):
                return [move]
            else:
                self._needed |= 1 << rank
        return []

    def _faulty_brick(self) -> list[Move]:
        """An instability is taken first, since a support may mend it."""
        self.faultless = False
        return next(([move] for move in map(self._unplug, self._stuck()) if move), [])

    def _stuck(self) -> Iterator[int]:
        for ranks in (self._needed, self._cramped & ~self._needed):
            yield from (self._draft[rank] for rank in bitset.descending(ranks))

    def _subassembly(self) -> list[Move]:
        """The moves that build a group aside and plug it in, all without a fault."""
        for stuck in islice(self._stuck(), MAX_SEEDS if self._may_group else 0):
            for seed in (stuck, *self._here(self._structure.joined[Direction.DOWN][stuck])):
                unit = self._lifted_with(seed)
                if len(unit) > 1 and (moves := self._build_aside(unit)):
                    return moves
        return []

    def _lifted_with(self, seed: int) -> set[int]:
        """The seed, what lies on it and what would then be loose; nothing if that is too much."""
        unit: set[int] = set()
        fresh = {seed}
        while fresh:
            unit |= fresh
            if len(unit) > MAX_SUBASSEMBLY or self._site in unit:
                return set()
            above = (other for part in fresh for other in self._touching(part, Direction.UP))
            fresh = set(above) - unit or self._loose_without(unit)
        return unit

    def _build_aside(self, unit: set[int]) -> list[Move]:
        rules, move = self._rules, Move(tuple(sorted(unit)), Direction.DOWN)
        rest, first = self._present ^ move.bits, move.parts[0]
        draft = [first, *self._structure.outward([first], unit)]
        if not (
            len(draft) == len(unit)
            and rules.settings.robots_reaching(*(rules.model.brick_of[part] for part in unit))
            and rules.room.approach(move, rest).free
            and rules.stands(rest, 1 << self._site)
            and rules.stands(move.bits, 1 << first)
            and rules.stands(move.bits, 1 << rules.room.held_part(move))
        ):
            return []
        aside = Teardown(rules, draft)
        moves = aside.moves()
        if not (moves and aside.faultless):
            return []
        return [Move((first,), Direction.DOWN, first), *moves, move]

    def _unplug(self, brick: int) -> Move | None:
        """The move that this would undo, if the brick has a free face and holds no other on."""
        ways = [way for way in Direction if self._touching(brick, way)]
        if len(ways) == 1 and not self._loose_without({brick}):
            return Move((brick,), ways[0], self._site)
        return None

    def _loose_without(self, unit: set[int]) -> set[int]:
        """One group that only the unit joins to the site, or nothing."""
        gone = {self._rank[part] for part in unit}
        starts = {other for rank in gone for other in self._joints[rank]} - gone
        intact = min(self._intact, *gone)
        held: set[int] = set()
        for start in sorted(starts) if len(starts) > 1 else ():
            seen, nearest = {start}, [start]
            while nearest and nearest[0] >= intact and nearest[0] not in held:
                found = self._joints[heapq.heappop(nearest)] - seen - gone
                seen |= found
                for rank in found:
                    heapq.heappush(nearest, rank)
            if not nearest:
                return {self._draft[rank] for rank in seen}
            held |= seen
        return set()

    def _remove(self, move: Move) -> None:
        """Only a neighbour or a brick that waited for this one can have become free."""
        self._present ^= move.bits
        woken = self._needed
        for part in move.parts:
            rank = self._rank[part]
            self._intact = min(self._intact, rank)
            for other in self._joints[rank]:
                self._joints[other].discard(rank)
            near = [other for way in Direction for other in self._structure.touching[way][part]]
            woken |= self._ranks(self._here(near + self._waiting.pop(part, [])))
        gone = self._ranks((*move.parts, self._site))
        self._awake = (self._awake | woken) & ~gone
        self._cramped &= ~gone
        self._needed = 0

    def _ranks(self, parts: Iterable[int]) -> BitSet:
        return bitset.of(self._rank[part] for part in parts)

    def _touching(self, part: int, way: Direction) -> list[int]:
        return self._here(self._structure.touching[way][part])

    def _here(self, parts: Iterable[int]) -> list[int]:
        return [part for part in parts if bitset.has(self._present, part)]


def never_with_room(model: Model, room: Room, budget: Budget) -> list[int]:
    """Bricks that no order of single moves can all give room. Sound, but it may miss some.

    This teardown lets the rest float, so any order that exists survives each greedy choice.
    """
    structure = model.structure
    present, before = bitset.of((BASE_PLATE, *structure.bricks)), 0
    while present != before:
        before = present
        for brick in bitset.descending(present ^ 1 << BASE_PLATE):
            budget.check()
            rest = present ^ 1 << brick
            if any(
                structure.joined[way][brick]
                and not rest & bitset.of(structure.touching[way.opposite][brick])
                and room.approach(Move((brick,), way), rest).free
                for way in Direction
            ):
                present = rest
    return list(bitset.descending(present ^ 1 << BASE_PLATE))
