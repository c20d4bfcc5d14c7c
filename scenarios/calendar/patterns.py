"""The sets of days on which a stop's visits are evenly spaced."""

import math
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache

import numpy as np

from wastetwin.scenarios.arrays import Ints

Pattern = tuple[int, ...]  # days from 0, in order


def gaps(pattern: Sequence[int], days: int) -> list[int]:
    """For each visit, the days since the one before. The horizon repeats."""
    return [(day - pattern[k - 1] - 1) % days + 1 for k, day in enumerate(pattern)]


@cache
def patterns(days: int, allowed: Pattern, frequency: int) -> tuple[Pattern, ...]:
    """The most even ones; none if there are too few days. `allowed` is the same in every week.

    Residents remember a rhythm, so a pattern repeats by the week wherever its frequency lets it.
    """
    if frequency > len(allowed):
        return ()
    even = [visit * days // frequency for visit in range(frequency)]
    if fitting := [it for it in _shifted([even], range(days), days) if set(it) <= set(allowed)]:
        return tuple(fitting)
    if (repeats := math.gcd(frequency, days // 7)) > 1:
        period = days // repeats
        parts = patterns(period, allowed[: len(allowed) // repeats], frequency // repeats)
        return tuple(tuple(k * period + day for k in range(repeats) for day in it) for it in parts)
    found = [_evenest(days, allowed, frequency, first) for first in allowed if first < 7]
    least = min(unevenness for unevenness, _ in found)
    best = [pattern for unevenness, pattern in found if unevenness == least]
    return tuple(_shifted(best, range(0, days, 7), days))


def _shifted(found: list[list[int]], shifts: Iterable[int], days: int) -> list[Pattern]:
    return sorted({tuple(sorted((day + by) % days for day in it)) for by in shifts for it in found})


def _evenest(days: int, allowed: Pattern, frequency: int, first: int) -> tuple[float, list[int]]:
    """The least sum of squared gaps: a shortest path of so many steps round to the first day."""
    nodes, sums, came_from = _paths(days, allowed, first)
    node, pattern = len(nodes) - 1, []
    for before in reversed(came_from[:frequency]):
        node = before[node]
        pattern.append(int(nodes[node]))
    return sums[frequency - 1], pattern


@lru_cache(maxsize=64)
def _paths(days: int, allowed: Pattern, first: int) -> tuple[Ints, list[float], list[Ints]]:
    """For every number of steps at once, since choosing a frequency asks for each in turn."""
    nodes = np.array([*sorted(first + (day - first) % days for day in allowed), first + days])
    gap = nodes[None, :] - nodes[:, None]
    step = np.where(gap > 0, gap**2, np.inf)
    least, sums, came_from = np.where(nodes == first, 0.0, np.inf), [], []
    for _ in allowed:
        through = least[:, None] + step
        least = through.min(axis=0)
        sums.append(float(least[-1]))
        came_from.append(through.argmin(axis=0))
    return nodes, sums, came_from


@cache
def gap_range(days: int, allowed: Pattern, frequency: int) -> tuple[int, int]:
    """The shortest and the longest gap that even spacing calls for."""
    found = [gap for it in patterns(days, allowed, frequency) for gap in gaps(it, days)]
    return min(found), max(found)
