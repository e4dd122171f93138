"""The parts of an ARIAC 2019 trial, numbered as GEAR, the competition's simulator, numbers them.

A trial names its faulty parts by those numbers, which rest on two habits of Python 2.
"""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import chain, count
from random import Random

from devices.simulation.kitting.ariac_schema import TrialFile, Triple
from devices.simulation.kitting.world import Piece
from planning.solvers.kitting import Pose
from planning.solvers.kitting.cell import BELT

TYPES = ("disk_part", "gasket_part", "gear_part", "piston_rod_part", "pulley_part")
NUMBERS_PER_TYPE = 30
BIN_ORDER = ("bin5", "bin4", "bin6", "bin1", "bin3", "bin2")  # as a dict of Python 2 yields them


def pose_of(xyz: Triple, rpy: Triple) -> Pose:
    roll, pitch, yaw = rpy
    return Pose(xyz[0], xyz[1], yaw, flipped=math.cos(roll) * math.cos(pitch) < 0)


def pieces_of(file: TrialFile) -> dict[str, Piece]:
    pieces = {}
    for name, piece in chain(_in_bins(file), _on_belt(file)):
        piece.faulty = name in file.faulty_products
        # Bins and belt count separately, so a number can come twice.
        pieces[f"belt|{name}" if piece.at == BELT else name] = piece
    return pieces


def _in_bins(file: TrialFile) -> Iterator[tuple[str, Piece]]:
    if not file.options.insert_models_over_bins:
        return
    numbers = _numbers(file.random_seed)
    for bin_ in sorted(file.models_over_bins, key=BIN_ORDER.index):
        for alias, grid in file.models_over_bins[bin_].models.items():
            type_, pose = file.type_of(alias), pose_of((0, 0, 0), grid.rpy)
            for _ in range(grid.num_models_x * grid.num_models_y):
                number = next(numbers.setdefault(type_, count(1)))
                yield f"{type_}_{number}", Piece(type_, bin_, pose)


def _numbers(seed: int | None) -> dict[str, Iterator[int]]:
    """With a seed, each type gets a run of a shuffle. Without one, parts count from 1."""
    if seed is None:
        return {}
    total = NUMBERS_PER_TYPE * len(TYPES)
    random, pool, shuffled = Random(seed), list(range(total)), []
    while pool:  # the draws of Python 2's `sample`, which Python 3 makes differently
        index = int(random.random() * len(pool))
        shuffled.append(pool[index])
        pool[index] = pool[-1]
        pool.pop()
    starts = zip(TYPES, range(0, total, NUMBERS_PER_TYPE), strict=True)
    return {
        t: chain(shuffled[start : start + NUMBERS_PER_TYPE], count(total)) for t, start in starts
    }


def _on_belt(file: TrialFile) -> Iterator[tuple[str, Piece]]:
    """Each time in the file is a delay after the part before, and the sequence repeats."""
    sequence = sorted(
        ((delay_s, alias) for alias, models in file.belt_models.items() for delay_s in models)
    )
    now, counts = 0.0, Counter[str]()
    for delay_s, alias in sequence * file.options.belt_population_cycles:
        now += delay_s
        type_, pose = (
            file.type_of(alias),
            pose_of((0, 0, 0), file.belt_models[alias][delay_s].pose.rpy),
        )
        yield f"{type_}_{counts[type_]}", Piece(type_, BELT, pose, entered=now)
        counts[type_] += 1
