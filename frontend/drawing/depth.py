"""Orders bricks from back to front, for a viewer above their +x, +y corner.

Whole bricks have no such order: three can each hide part of the next. So bricks are cut wherever
any brick starts or ends. A higher layer is then always in front of a lower one, and the rectangles
of one layer, being convex and apart, do have an order.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from graphlib import TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from planning.solvers.assembly import Brick


class Slice(NamedTuple):
    brick: int  # its index
    bottom: int  # in plates above the base plate
    top: int


def back_to_front(bricks: Sequence[Brick]) -> Iterator[Slice]:
    levels = sorted({z for brick in bricks for z in (brick.z, brick.z + brick.dz)})
    layers = defaultdict(list)
    for index, brick in enumerate(bricks):
        for layer in range(bisect_left(levels, brick.z), bisect_left(levels, brick.z + brick.dz)):
            layers[layer].append(index)
    for layer, members in sorted(layers.items()):
        for index in _order_layer(bricks, members):
            yield Slice(index, levels[layer], levels[layer + 1])


def _order_layer(bricks: Sequence[Brick], members: list[int]) -> Iterator[int]:
    """Follow each line of sight, x - y = k + 1/2, and note which brick it meets after which."""
    sights = defaultdict(list)
    for index in members:
        brick = bricks[index]
        for k in range(brick.x - brick.y - brick.dy, brick.x + brick.dx - brick.y):
            sights[k].append((max(brick.x, brick.y + k + 0.5), index))
    order: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(members, ()))
    for met in sights.values():
        for (_, behind), (_, in_front) in pairwise(sorted(met)):
            order.add(in_front, behind)
    return iter(order.static_order())
