"""Results that outlive a solve, found again by the content of what they were computed from."""

import hashlib
from collections import OrderedDict
from collections.abc import Callable
from threading import Lock

import numpy as np

Arrays = tuple[np.ndarray, ...]

ENTRY_OVERHEAD_BYTES = 1_000


class ArrayCache:
    """Forgets the least recently used results beyond `max_bytes`. Threads may share it."""

    def __init__(self, max_bytes: int) -> None:
        self._max_bytes, self._bytes = max_bytes, 0
        self._results: OrderedDict[bytes, Arrays] = OrderedDict()
        self._lock = Lock()

    def get(self, inputs: Arrays, compute: Callable[[], Arrays]) -> Arrays:
        """`compute` must depend on nothing but `inputs`. Its result becomes read-only."""
        key = _digest(inputs)
        with self._lock:
            if key in self._results:
                self._results.move_to_end(key)
                return self._results[key]
        result = compute()
        for array in result:
            array.flags.writeable = False
        with self._lock:
            if self._results.setdefault(key, result) is result:
                self._bytes += _size(result)
            while self._bytes > self._max_bytes:
                self._bytes -= _size(self._results.popitem(last=False)[1])
        return result


def _digest(arrays: Arrays) -> bytes:
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(f"{array.dtype}{array.shape}".encode() + array.tobytes())
    return digest.digest()


def _size(arrays: Arrays) -> int:
    return ENTRY_OVERHEAD_BYTES + sum(array.nbytes for array in arrays)
