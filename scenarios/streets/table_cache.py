"""Keeps tables of legs on disk, under a hash of the graph that they were found in."""

import hashlib
from collections.abc import Callable, Iterable

import numpy as np

from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.cache import cache_folder, keep, prune, recall

MOST_BYTES = 500_000_000


def cached_table(
    graph: Iterable[Floats | Ints], shape: tuple[int, ...], compute: Callable[[], Floats]
) -> Floats:
    """The stored table, or else a new one."""
    digest = hashlib.sha256(repr(shape).encode())
    for array in graph:
        digest.update(array.tobytes())
    file = cache_folder("streets") / f"{digest.hexdigest()[:32]}.legs"
    if (stored := recall(file)) is not None:
        return np.frombuffer(stored).reshape(shape)
    table = compute()
    if keep(file, table.tobytes()):
        prune(file.parent, MOST_BYTES)
    return table
