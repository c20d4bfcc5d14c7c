"""Joins two arrays of numbers, as a database would."""

import numpy as np

from wastetwin.scenarios.arrays import Ints


def matches(keys: Ints, ordered: Ints) -> tuple[Ints, Ints]:
    """The positions in both of every pair of equal values."""
    begin, end = ordered.searchsorted(keys), ordered.searchsorted(keys, "right")
    counts = end - begin
    key = np.repeat(np.arange(len(keys)), counts)
    return key, np.arange(len(key)) + np.repeat(begin - counts.cumsum() + counts, counts)
