"""Drops the labels, and the parts of their spans, that another label is sure to match."""

import numpy as np

from wastetwin.optim.exact.labels import LABEL, UNPROMISED, Labels
from wastetwin.optim.exact.outlook import Handover, Outlook, at_home
from wastetwin.scenarios.arrays import Floats, Ints, Record
from wastetwin.scenarios.jit import inlined, kernel, subkernel

_TINY = 1e-9
_MOST_CONDITIONS = 6


def undominated(labels: Labels, outlook: Outlook) -> Labels:
    """The labels must be sorted by their stops. They are trimmed in place."""
    kept = np.empty(len(labels), np.int64)
    count = _sift(labels, outlook, kept, np.empty((_MOST_CONDITIONS, 3)))
    return labels.take(kept[:count])


def compile_kernel() -> None:
    """So that compiling is not taken from the budget."""
    undominated(np.zeros(0, LABEL), at_home(0, Handover()))


@kernel
def _sift(labels: Labels, outlook: Outlook, kept: Ints, conditions: Floats) -> int:
    first = count = 0  # kept[first:count] have served the same stops as the newcomer
    for row in range(len(labels)):
        new = labels[row]
        if row and labels[row - 1].stops != new.stops:
            first = count
        beaten = False
        for k in range(first, count):
            if _beats(labels[kept[k]], new, outlook, kept[k], conditions):
                beaten = True
                break
        if not beaten:
            for k in range(count - 1, first - 1, -1):
                if _beats(new, labels[kept[k]], outlook, row, conditions):
                    count -= 1
                    kept[k] = kept[count]
            kept[count] = row
            count += 1
    return count


@inlined
def _beats(one: Record, other: Record, outlook: Outlook, row: int, conditions: Floats) -> bool:
    """Whether `one`, of this row, matches all of `other`. An end that it matches is cut off."""
    if (
        min(one.cost[0], one.cost[1]) > max(other.cost[0], other.cost[1]) + _TINY
        or one.now_min[0] > max(other.now_min[1], outlook.any_clock_min) + _TINY
        or not _is_as_free(one, other, outlook, row)
    ):
        return False
    low, high = _matched(conditions, _compare(one, other, outlook, row, conditions))
    if low <= 0 and high >= 1:
        return True
    if low <= 0 < high:
        _move_end(other, 0, high)
    elif low < 1 <= high:
        _move_end(other, 1, low)
    return False


@inlined
def _is_as_free(one: Record, other: Record, outlook: Outlook, row: int) -> bool:
    """Whether its load allows all that the other's does."""
    heavier = one.kg > other.kg + _TINY or one.m3 > other.m3 + _TINY
    same_load = outlook.same_load[row]
    if one.promised != other.promised or (heavier and not outlook.roomy[row]):
        return False
    if same_load and (one.kg < other.kg - _TINY or one.m3 < other.m3 - _TINY):
        return False
    if same_load or one.promised != UNPROMISED:
        return bool(one.takers == other.takers)
    return bool(one.takers & other.takers == other.takers and (one.kg > 0) == (other.kg > 0))


@subkernel
def _compare(one: Record, other: Record, outlook: Outlook, row: int, conditions: Floats) -> int:
    """List when the point at share u of `one` is as good as that at share v of `other`.

    A condition (a, b, c) reads a u + b v + c <= 0. Returns how many there are.
    """
    rate = outlook.earliness_per_min[row]
    _note(conditions, 0, -1.0, 0.0, 0.0)
    _note(conditions, 1, 1.0, 0.0, -1.0)
    _at_most(conditions, 2, one.cost, other.cost, 1.0)
    _at_most(conditions, 3, one.now_min, other.now_min, 1.0)
    for term in range(3):
        conditions[2, term] -= rate * conditions[3, term]
    count = 4 if one.now_min[1] > outlook.any_clock_min else 3
    if outlook.same_clock[row]:
        _at_most(conditions, count, one.now_min, other.now_min, -1.0)
        count += 1
    if one.start_min[0] < outlook.any_start_min - _TINY:
        _at_most(conditions, count, one.start_min, other.start_min, -1.0)
        count += 1
    return count


@inlined
def _at_most(conditions: Floats, row: int, one: Floats, other: Floats, sign: float) -> None:
    a, b, c = one[1] - one[0], other[0] - other[1], one[0] - other[0]
    _note(conditions, row, sign * a, sign * b, sign * c)


@inlined
def _note(conditions: Floats, row: int, a: float, b: float, c: float) -> None:
    conditions[row, 0], conditions[row, 1], conditions[row, 2] = a, b, c


@subkernel
def _matched(conditions: Floats, count: int) -> tuple[float, float]:
    """The shares v for which some u meets every condition, by Fourier-Motzkin elimination."""
    low, high = 0.0, 1.0
    for i in range(count):
        a, b, c = conditions[i, 0], conditions[i, 1], conditions[i, 2]
        if a == 0:
            low, high = _narrowed(low, high, b, c)
        for j in range(count if a > 0 else 0):
            if conditions[j, 0] < 0:
                weight = a / (a - conditions[j, 0])  # of condition j, in the blend that has no u
                slope = b + weight * (conditions[j, 1] - b)
                low, high = _narrowed(low, high, slope, c + weight * (conditions[j, 2] - c))
        if low > high:
            return 1.0, 0.0
    return low, high


@inlined
def _narrowed(low: float, high: float, slope: float, offset: float) -> tuple[float, float]:
    """To where slope v + offset <= 0."""
    holds_first, holds_last = offset <= _TINY, offset + slope <= _TINY
    if holds_first == holds_last:
        return (low, high) if holds_first else (1.0, 0.0)
    edge = min(1.0, max(0.0, -offset / slope))
    return (low, min(high, edge)) if holds_first else (max(low, edge), high)


@inlined
def _move_end(label: Record, end: int, share: float) -> None:
    for ends in (label.start_min, label.now_min, label.cost):
        ends[end] = ends[0] + share * (ends[1] - ends[0])
