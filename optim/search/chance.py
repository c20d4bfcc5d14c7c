"""A chain's own random numbers, by SplitMix64 (Steele, Lea and Flood, 2014)."""

import numpy as np

from wastetwin.scenarios.arrays import Record
from wastetwin.scenarios.jit import inlined


@inlined
def uniform(run: Record) -> float:
    """From 0 up to, but not including, 1."""
    run.random += np.uint64(0x9E3779B97F4A7C15)
    bits = (run.random ^ (run.random >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inlined
def below(run: Record, count: int) -> int:
    return int(uniform(run) * count)
