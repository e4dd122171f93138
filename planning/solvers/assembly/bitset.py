"""Sets of small numbers as the bits of an int: immutable, hashable and cheap to copy."""

from collections.abc import Iterable, Iterator

BitSet = int


def of(members: Iterable[int]) -> BitSet:
    bits = 0
    for member in members:
        bits |= 1 << member
    return bits


def has(bits: BitSet, member: int) -> bool:
    return bool(bits >> member & 1)


def ascending(bits: BitSet) -> Iterator[int]:
    while bits:
        yield (bits & -bits).bit_length() - 1
        bits &= bits - 1


def descending(bits: BitSet) -> Iterator[int]:
    while bits:
        yield bits.bit_length() - 1
        bits ^= 1 << bits.bit_length() - 1
